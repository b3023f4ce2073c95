models:
  - name: int_rows_after_default
    description: >
      One row for each snapshot in which an obligor who has defaulted or left is back, and neither in default nor
      leaving.
    config:
      materialized: "{{ 'incremental' if target.type == 'duckdb' else 'table' }}"
      meta:
        recounted_where: month_number >= first_month
