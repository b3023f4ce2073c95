models:
  - name: int_versions
    description: >
      The version of the model in each combination of segments, for the portfolios that name one.
    config:
      materialized: ephemeral
