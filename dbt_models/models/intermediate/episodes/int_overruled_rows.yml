models:
  - name: int_overruled_rows
    description: >
      The rating rows of obligors who are in default by another record, with the rank that they get.
    config:
      materialized: ephemeral
