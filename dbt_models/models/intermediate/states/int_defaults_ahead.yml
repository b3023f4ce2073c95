models:
  - name: int_defaults_ahead
    description: >
      The default that lies ahead of an obligor's snapshots from from_month on, and before until_month.
    config:
      materialized: ephemeral
