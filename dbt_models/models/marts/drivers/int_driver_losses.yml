models:
  - name: int_driver_losses
    description: >
      What a latest book stands to lose, for each combination of a PD, segments and bins of the risk drivers.
    config:
      meta:
        is_published: false
        topic: diagnosis
        key: [portfolio, rater, segment_set, bins, pd]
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
      - name: segment_set
        data_type: integer
        description: "{{ doc('segment_set') }}"
      - name: bins
        data_type: string
        description: The bin in each risk driver of risk_driver_bins, in the order of their names, with commas between.
      - name: pd
        data_type: double
        description: NULL for the obligors without a PD or an exposure.
      - name: obligors
        data_type: bigint
        description: Performing obligors.
      - name: exposure
        data_type: double
        description: Their exposure.
      - name: loss_in_default
        data_type: double
        description: The sum of exposure times LGD.
      - name: weighted_obligors
        data_type: double
        description: "{{ doc('weighted_obligors') }}"
