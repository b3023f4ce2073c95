models:
  - name: int_rows_after_default
    description: >
      One row for each snapshot in which an obligor who has been in default is performing.
    config:
      materialized: "{{ 'incremental' if target.type == 'duckdb' else 'table' }}"
      meta:
        is_due: month_number >= first_month
