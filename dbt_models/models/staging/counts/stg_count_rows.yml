models:
  - name: stg_count_rows
    description: One row for each accepted count and label, with the end of its snapshot period.
