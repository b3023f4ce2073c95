models:
  - name: int_held_ratings
    description: >
      The new ratings of every kind of history, each with the last day on which its state holds. That is NULL unless it
      sets a state.
    config:
      materialized: ephemeral
