models:
  - name: segment_transition_counts
    description: transition_counts by segment. Each segment type counts every obligor once.
    config:
      meta:
        recounted_where: cohort_date + to_months(horizon_months) >= first_day
        topic: migration
        key: &key [portfolio, rater, segment_type, segment, convention, cohort_date, horizon_months, from_grade, to_state]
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
      - name: convention
        data_type: string
        description: "{{ doc('convention') }}"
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
        description: "{{ doc('to_state') }}"
      - name: obligors
        data_type: bigint
        description: Obligors who made this transition.
      - name: exposure
        data_type: double
        description: Their exposure at the cohort date. NULL if none of them has one.
      - name: without_exposure
        data_type: bigint
        description: "{{ doc('without_exposure') }}"
