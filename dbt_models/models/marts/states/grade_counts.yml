models:
  - name: grade_counts
    description: >
      Obligors in every grade at every period end, from obligor-level and counts histories alike.
    config:
      meta:
        topic: migration
        key: &key [portfolio, rater, period_end, grade]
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
      - name: period_end
        data_type: date
        description: "{{ doc('period_end') }}"
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: obligors
        data_type: bigint
        description: Obligors in the grade.
      - name: weighted_obligors
        data_type: double
        description: "{{ doc('weighted_obligors') }}"
      - name: weight_squares
        data_type: double
        description: "{{ doc('weight_squares') }}"
