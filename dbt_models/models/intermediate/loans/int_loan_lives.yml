models:
  - name: int_loan_lives
    description: One row for each loan in a book of snapshots, with its first and last month and its first default.
    config:
      materialized: ephemeral
