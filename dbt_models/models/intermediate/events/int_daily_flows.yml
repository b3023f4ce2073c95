models:
  - name: int_daily_flows
    description: >
      The performing spells of event histories that end on each day, by what follows them, and with a from_rank of 0
      those that begin.
