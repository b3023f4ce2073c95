models:
  - name: int_stage_years
    description: >
      The twelve months to each period end from the watermark on, where a book with stages has a snapshot at both ends.
