models:
  - name: int_ratings
    description: >
      One row for each rating from the watermark on, with the grade that counts, and one for each default or cure that
      is recorded elsewhere.
    config:
      materialized: view
