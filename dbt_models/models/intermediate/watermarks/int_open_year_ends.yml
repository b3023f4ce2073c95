models:
  - name: int_open_year_ends
    description: >
      The year ends whose next twelve months reach the watermark, in the histories that date a default within its year.
    config:
      materialized: ephemeral
