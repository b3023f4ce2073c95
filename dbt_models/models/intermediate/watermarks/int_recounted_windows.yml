models:
  - name: int_recounted_windows
    description: >
      The cohorts that end at the watermark or later. Any other has the outcomes that were published.
    config:
      materialized: ephemeral
