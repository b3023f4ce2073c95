models:
  - name: int_later_defaults
    description: >
      The rows that set the state of an obligor who is flagged to default later, with the day by which it does. Any
      flag on the last date of a snapshot period counts, so the order of facilities does not matter.
    config:
      tags: [long]
