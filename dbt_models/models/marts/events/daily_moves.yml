models:
  - name: daily_moves
    description: Every move out of a performing grade in an event history, by day. Exits are no moves.
    config:
      meta:
        # A history of events is always counted whole.
        recounted_where: "true"
        topic: continuous
        key: &key [portfolio, rater, move_date, from_grade, to_state]
    data_tests:
      - unique_key:
          arguments:
            columns: *key
      - every_row:
          name: movers_were_at_risk
          arguments:
            holds: obligors <= at_risk
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: move_date
        data_type: date
        description: The day of the move.
      - name: from_grade
        data_type: string
        description: The grade before it.
      - name: to_state
        data_type: string
        description: The grade after it, or DEFAULT.
      - name: obligors
        data_type: bigint
        description: Obligors who made it that day.
      - name: at_risk
        data_type: bigint
        description: Obligors in from_grade just before.
