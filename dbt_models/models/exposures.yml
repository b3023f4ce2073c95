exposures:
  - name: rating_estimates
    label: Python estimates
    type: ml
    description: Every estimate and test that Python computes from these counts.
    owner:
      name: Model validation
    depends_on:
      - ref('grades')
      - ref('periods')
      - ref('cohorts')
      - ref('grade_counts')
      - ref('rating_moves')
      - ref('transition_counts')
      - ref('segment_transition_counts')
      - ref('exit_counts')
      - ref('cohort_pds')
      - ref('segment_cohort_pds')
      - ref('cohort_lifetimes')
      - ref('momentum_counts')
      - ref('daily_moves')
      - ref('time_at_risk')
      - ref('macro_annual')
      - ref('scenario_annual')
      - ref('latest_book')
      - ref('int_vintage_counts')

  - name: audit_trail
    label: Audit trail
    type: analysis
    description: The tables that lead from a published count back to the rows of the input files.
    owner:
      name: Model validation
    depends_on:
      - ref('rating_events')
      - ref('rating_panel')
      - ref('loans')
      - ref('stage_moves')
      - ref('segment_sets')
      - ref('intake_summary')
      - ref('rejected_rows')
      - ref('input_files')
