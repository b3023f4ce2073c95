models:
  - name: int_snapshot_books
    description: >
      The input rows of each snapshot, counted by what became of them.
    config:
      materialized: "{{ 'incremental' if target.type == 'duckdb' else 'table' }}"
      meta:
        recounted_where: month_number >= first_month
