models:
  - name: int_default_marks
    description: >
      The rating rows that defaults and cures add. A cure brings the last rating back, or ends the obligor's state if
      that rating has lapsed. Their row_ids are below those of input rows, so on one day they come first.
