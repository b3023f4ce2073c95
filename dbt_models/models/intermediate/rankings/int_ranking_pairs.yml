models:
  - name: int_ranking_pairs
    description: >
      One row for each two rankings that are compared: two measures of one rater, or the main measures of two raters.
