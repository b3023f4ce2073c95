models:
  - name: int_segment_numbers
    description: >
      One row for each combination of segments, with its published number. A portfolio's are numbered as they first
      appear, so a later month never changes the number of an earlier one.
    config:
      meta:
        # Users' Dagster code may name it by this key.
        dagster: { asset_key: [int_segment_offsets] }
