models:
  - name: int_score_ranks
    description: >
      For each cohort and measure, one row for each value that a defaulter has, with how many obligors and defaulters
      have a better one. A cohort is ranked once for all its horizons.
    config:
      materialized: ephemeral
