models:
  - name: int_default_profiles
    description: >
      Each cohort's defaults by combination of segments, which shows how far two weak spots overlap.
    config:
      meta:
        is_published: false
        topic: diagnosis
        key: [portfolio, rater, cohort_date, horizon_months, segment_set]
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
      - name: segment_set
        data_type: integer
        description: "{{ doc('segment_set') }}"
      - name: defaults
        data_type: bigint
        description: Obligors who default within the horizon.
