models:
  - name: int_risk_sets
    description: >
      The obligors in each performing grade just before each day on which one comes or goes, and since when.
    data_tests:
      - every_row:
          name: risk_sets_are_never_negative
          arguments:
            holds: at_risk >= 0
