models:
  - name: cohort_pds
    description: >
      Sums of the pd and exposure columns over each grade of the one-year regulatory cohorts.
      With ecb_sample, it has only that sample.
    config:
      meta:
        topic: supervisory
        key: &key [portfolio, rater, cohort_date, grade]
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
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: with_pd
        data_type: bigint
        description: Obligors whose row has a PD.
      - name: defaults_with_pd
        data_type: bigint
        description: Those of them who default within the year.
      - name: pd_sum
        data_type: double
        description: Sum of their PDs.
      - name: pd_square_sum
        data_type: double
        description: Sum of the squares.
      - name: defaulter_pd_sum
        data_type: double
        description: Sum of the defaulters' PDs.
      - name: with_exposure
        data_type: bigint
        description: Obligors whose row has an exposure.
      - name: exposure_sum
        data_type: double
        description: Sum of those.
      - name: brier_variance
        data_type: double
        description: Sum of (1 - 2 PD) squared, times PD (1 - PD), for Spiegelhalter's test.
      - name: weighted_with_pd
        data_type: double
        description: "{{ doc('weighted_with_pd') }}"
      - name: weighted_defaults_with_pd
        data_type: double
        description: "{{ doc('weighted_defaults_with_pd') }}"
      - name: pd_weight_squares
        data_type: double
        description: "{{ doc('pd_weight_squares') }}"
      - name: pd_default_weight_squares
        data_type: double
        description: "{{ doc('pd_default_weight_squares') }}"
