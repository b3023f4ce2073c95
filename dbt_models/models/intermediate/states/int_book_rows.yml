models:
  - name: int_book_rows
    description: >
      Each performing obligor in its rater's latest book, with its own PD or that of the master scale.
    config:
      tags: [long]
