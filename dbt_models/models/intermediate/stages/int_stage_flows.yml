models:
  - name: int_stage_flows
    description: >
      The exact sums of stage_moves, for the years from the watermark on.
