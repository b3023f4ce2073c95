models:
  - name: int_counted_books
    description: >
      The performing counts of each rater's latest book, with their PD or that of the master scale. A table of
      transitions gives the book at the end of its last period.
    config:
      materialized: ephemeral
