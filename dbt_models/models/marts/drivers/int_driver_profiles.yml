models:
  - name: int_driver_profiles
    description: >
      As int_default_profiles, for the yearly cohorts and with the bins of the risk drivers too.
    config:
      meta:
        is_published: false
        topic: diagnosis
        key: [portfolio, rater, cohort_date, segment_set, bins]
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
      - name: segment_set
        data_type: integer
        description: "{{ doc('segment_set') }}"
      - name: bins
        data_type: string
        description: The bin of each driver in the order of their names, with commas between.
      - name: defaults
        data_type: bigint
        description: Obligors who default.
