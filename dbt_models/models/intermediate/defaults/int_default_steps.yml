models:
  - name: int_default_steps
    description: >
      What each defaulter does: the days on which it defaults, performs or leaves.
    config:
      materialized: ephemeral
