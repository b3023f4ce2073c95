models:
  - name: default_counts
    description: >
      Each grade of each regulatory cohort whose defaults are known. A grade without obligors has no row.
    config:
      meta:
        topic: migration
        key: &key [portfolio, rater, cohort_date, horizon_months, grade]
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
      - name: cohort_date
        data_type: date
        description: "{{ doc('cohort_date') }}"
      - name: horizon_months
        data_type: integer
        description: "{{ doc('horizon_months') }}"
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: obligors
        data_type: bigint
        description: Obligors who were performing in the grade at the cohort date.
      - name: exposure
        data_type: double
        description: Their exposure at the cohort date. NULL if none of them has one.
      - name: without_exposure
        data_type: bigint
        description: "{{ doc('without_exposure') }}"
      - name: defaults
        data_type: bigint
        description: Those with a default within the horizon, cured or not.
      - name: exits
        data_type: bigint
        description: Those who did not default and are unrated at the end. NULL if the end is not seen.
      - name: defaulted_exposure
        data_type: double
        description: The defaulters' part of the exposure.
      - name: weighted_obligors
        data_type: double
        description: "{{ doc('weighted_obligors') }}"
      - name: weighted_defaults
        data_type: double
        description: "{{ doc('weighted_defaults') }}"
      - name: weight_squares
        data_type: double
        description: "{{ doc('weight_squares') }}"
      - name: default_weight_squares
        data_type: double
        description: "{{ doc('default_weight_squares') }}"
