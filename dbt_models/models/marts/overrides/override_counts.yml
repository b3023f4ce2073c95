models:
  - name: override_counts
    description: >
      The one-year regulatory cohorts by their grades before and after override. With ecb_sample, it has only
      that sample.
    config:
      meta:
        recounted_where: cohort_date + to_months(12) >= first_day
        topic: validation
        key: &key [portfolio, rater, cohort_date, grade_before, grade]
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
      - name: grade_before
        data_type: string
        description: The model's own grade.
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: notches
        data_type: integer
        description: The final rank less the one before, so a negative number is an upgrade.
      - name: obligors
        data_type: bigint
        description: Obligors with these two grades.
      - name: defaults
        data_type: bigint
        description: Those who default within the year.
