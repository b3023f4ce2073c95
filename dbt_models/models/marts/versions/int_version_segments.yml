models:
  - name: int_version_segments
    description: >
      As segment_cohort_pds, for each version of the model.
    config:
      meta:
        is_published: false
        topic: diagnosis
        key: [portfolio, rater, segment_type, segment, model_version, cohort_date, grade]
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
      - name: model_version
        data_type: string
        description: The version of the model that gave the grade.
      - name: cohort_date
        data_type: date
        description: "{{ doc('cohort_date') }}"
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: obligors
        data_type: bigint
        description: Performing obligors.
      - name: defaults
        data_type: bigint
        description: Those who default.
      - name: with_pd
        data_type: bigint
        description: Those with a PD of their own.
      - name: defaults_with_pd
        data_type: bigint
        description: Those of them who default.
      - name: pd_sum
        data_type: double
        description: Sum of their PDs.
