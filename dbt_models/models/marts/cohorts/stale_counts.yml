models:
  - name: stale_counts
    description: >
      The part of each one-year regulatory cohort whose ratings are over twelve months old at its date, and the
      parts that ecb_sample leaves out for a stated reason or for having no exposure.
    config:
      meta:
        topic: supervisory
        key: &key [portfolio, rater, cohort_date, horizon_months, from_grade, to_state, exit_reason]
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
      - name: from_grade
        data_type: string
        description: "{{ doc('from_grade') }}"
      - name: to_state
        data_type: string
        description: A grade, DEFAULT, EXIT, or UNSEEN where the end is not known.
      - name: exit_reason
        data_type: string
        description: As in exit_counts, or none.
      - name: is_left_out
        data_type: boolean
        description: Whether ecb_sample keeps them out of the supervisory tests.
      - name: obligors
        data_type: bigint
        description: Those with such old ratings.
      - name: unexposed_obligors
        data_type: bigint
        description: Those who are left out only because their exposure is zero, negative or blank.
      - name: excluded_obligors
        data_type: bigint
        description: Those without such old ratings whose row at the cohort date has a reason in the excluded column.
