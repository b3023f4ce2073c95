models:
  - name: int_segment_outcomes
    description: >
      int_cohort_outcomes, once for each type of segment.
    config:
      materialized: ephemeral
