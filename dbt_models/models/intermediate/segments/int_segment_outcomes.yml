models:
  - name: int_segment_outcomes
    description: >
      The cohorts of int_cohort_outcomes that are counted tonight, summed for each segment of each type.
