models:
  - name: int_paired_cohorts
    description: >
      The cohorts, a year apart, on which two rankings may be compared. They move on with each month, so all are counted
      each night.
    config:
      materialized: ephemeral
