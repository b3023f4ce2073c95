models:
  - name: int_defaults_and_exits
    description: >
      One row for each snapshot row that shows a default, flags a later one, or gives a reason for leaving. A cohort
      needs only these from the months between its two ends.
    config:
      materialized: "{{ 'incremental' if target.type == 'duckdb' else 'table' }}"
      meta:
        recounted_where: month_number >= first_month
