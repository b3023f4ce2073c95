models:
  - name: spread_boundaries
    description: The spreads that bound each implied grade, on each date on which two grades or more have a spread.
    config:
      meta:
        # Users' Dagster code may name it by this key.
        dagster: { asset_key: [raw, spread_boundaries] }
