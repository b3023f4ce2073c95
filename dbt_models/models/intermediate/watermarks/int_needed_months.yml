models:
  - name: int_needed_months
    description: >
      One row for each month whose rows tonight's counts need: those from the watermark on, the same months of earlier
      years, and those in which a cohort starts that is counted tonight.
    config:
      meta:
        # Users' Dagster code may name it by this key.
        dagster: { asset_key: [int_due_months] }
