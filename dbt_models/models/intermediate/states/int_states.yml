models:
  - name: int_states
    description: >
      One row for each obligor and month end at which it is rated, for the month ends that tonight's counts need and
      that start or end a cohort. Events come by way of their spells, and snapshots as they are.
    config:
      tags: [long]
