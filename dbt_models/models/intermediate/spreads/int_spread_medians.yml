models:
  - name: int_spread_medians
    description: >
      The median spread of each date and grade, over the obligors to which the anchors' consensus gives that grade.
    config:
      materialized: ephemeral
