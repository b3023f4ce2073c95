models:
  - name: int_snapshot_rows
    description: >
      The judged rows of snapshots and samples, in the months that tonight's counts need. One that is used is the
      obligor's state at the end of its period, so it needs no spell.
    config:
      materialized: view
