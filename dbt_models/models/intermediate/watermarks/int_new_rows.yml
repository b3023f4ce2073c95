models:
  - name: int_new_rows
    description: >
      The rating rows from the watermark on, which are judged tonight.
    config:
      materialized: view
      meta:
        # Users' Dagster code may name it by this key.
        dagster: { asset_key: [int_due_rows] }
