models:
  - name: int_staged_loans
    description: >
      The loans in stage 1 or 2 at the start of each one-year cohort that is counted tonight, tallied by what became
      of them and by how many of the rules on the PD's rise they reach.
    config:
      materialized: ephemeral
