models:
  - name: rating_reviews
    description: >
      How often a rater of events repeats a grade. If it never does, its rows are changes and their age says nothing.
    config:
      meta:
        # A history of events is always counted whole.
        recounted_where: "true"
        topic: supervisory
        key: &key [portfolio, rater]
    data_tests:
      - unique_key:
          arguments:
            columns: *key
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: reviews
        data_type: bigint
        description: Performing ratings that follow another of the same obligor.
      - name: affirmations
        data_type: bigint
        description: Those that repeat the grade.
