models:
  - name: model_version_moves
    description: >
      Obligors by their rank and model version at a yearly period end, and a year before. Rows with two different
      versions are the moves across a change of model, which the stability verdict leaves out.
    config:
      meta:
        # The yearly cohorts are among the needed months of every night.
        recounted_where: "true"
        topic: stability
        key: [portfolio, rater, period_end, model_version, version_year_before, grade_rank, rank_year_before]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: period_end
        data_type: date
        description: "{{ doc('period_end') }}"
      - name: model_version
        data_type: string
        description: The version that gave the rating.
      - name: version_year_before
        data_type: string
        description: The version twelve months earlier. NULL if unrated then.
      - name: grade_rank
        data_type: integer
        description: "{{ doc('grade_rank') }}"
      - name: rank_year_before
        data_type: integer
        description: Rank twelve months earlier. NULL if unrated then.
      - name: obligors
        data_type: bigint
        description: Obligors with this path.
