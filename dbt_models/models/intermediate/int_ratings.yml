models:
  - name: int_ratings
    description: One row for each rating, with the grade that counts. Every later model reads ratings from here.
    config:
      materialized: view
