models:
  - name: int_replaced_rows
    description: >
      The new rows that a later row of the same obligor and day, or snapshot period, replaces. Only the obligors who
      have two rows in some month are sorted.
    config:
      tags: [long]
