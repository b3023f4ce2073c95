models:
  - name: int_event_fates
    description: >
      The input rows of event histories, by what became of them. Each fate is counted from its own model and none as a
      remainder, so a row that a model loses or doubles fails rows_reconcile.
    config:
      materialized: ephemeral
