models:
  - name: int_book_losses
    description: >
      Each rater's latest book and what it stands to lose, by version of the model.
    config:
      meta:
        # The latest book is among the needed months of every night.
        recounted_where: "true"
        is_published: false
        topic: diagnosis
        key: [portfolio, rater, model_version]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: book_date
        data_type: date
        description: "{{ doc('book_date') }}"
      - name: model_version
        data_type: string
        description: The version of the model that gave the grade. NULL in a portfolio that names none.
      - name: with_pd
        data_type: bigint
        description: Performing obligors with a PD.
      - name: obligors
        data_type: bigint
        description: All performing obligors.
      - name: exposure
        data_type: double
        description: The exposure of those with a PD.
      - name: loss_in_default
        data_type: double
        description: The sum of that times the LGD.
      - name: weighted_obligors
        data_type: double
        description: "{{ doc('weighted_obligors') }}"
      - name: weighted_with_pd
        data_type: double
        description: "{{ doc('weighted_with_pd') }}"
