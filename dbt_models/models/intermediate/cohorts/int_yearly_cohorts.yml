models:
  - name: int_yearly_cohorts
    description: >
      The period ends at which risk drivers, sizes and model versions are counted: those a whole number of years before
      the last, and the initial one. A sample has all of its own. Where defaults are known, a row has the horizon of
      twelve months, or else the shortest.
