models:
  - name: segment_cohort_pds
    description: >
      Obligors, defaults and PDs by segment and grade, in the one-year regulatory cohorts. With ecb_sample, it has only
      that sample.
    config:
      meta:
        topic: supervisory
        key: &key [portfolio, rater, segment_type, segment, cohort_date, grade]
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
      - name: segment_type
        data_type: string
        description: "{{ doc('segment_type') }}"
      - name: segment
        data_type: string
        description: "{{ doc('segment') }}"
      - name: cohort_date
        data_type: date
        description: "{{ doc('cohort_date') }}"
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: obligors
        data_type: bigint
        description: Obligors at the cohort date.
      - name: defaults
        data_type: bigint
        description: Those who default within the year.
      - name: with_pd
        data_type: bigint
        description: Obligors whose row has a PD.
      - name: defaults_with_pd
        data_type: bigint
        description: Those of them who default.
      - name: pd_sum
        data_type: double
        description: Sum of their PDs.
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
