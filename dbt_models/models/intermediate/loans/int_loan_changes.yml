models:
  - name: int_loan_changes
    description: >
      One row for each snapshot in which a loan arrives, changes its stage or its date of origination, or is first
      absent. A loan's whole life follows from these, so a new month reads no older snapshot than the last.
    config:
      materialized: "{{ 'incremental' if target.type == 'duckdb' else 'table' }}"
      meta:
        recounted_where: month_number >= first_month
