models:
  - name: segment_default_counts
    description: >
      default_counts by segment. Each segment type counts every obligor once.
    config:
      meta:
        recounted_where: cohort_date + to_months(horizon_months) >= first_day
        topic: migration
        key: &key [portfolio, rater, segment_type, segment, cohort_date, horizon_months, grade]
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
