models:
  - name: int_book_months
    description: >
      The month of each rater's latest snapshot.
    config:
      materialized: ephemeral
