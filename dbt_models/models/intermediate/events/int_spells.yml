models:
  - name: int_spells
    description: >
      One row for each row of a history of events that sets a state, with the days over which it holds, both included.
      A spell without a rank is an exit.
    config:
      tags: [long]
    data_tests:
      - every_row:
          name: spells_run_forwards_and_never_overlap
          arguments:
            holds: valid_from <= valid_to and (next_date is null or valid_to < next_date)

unit_tests:
  - name: a_default_replaced_on_its_day_sets_no_state_but_still_counts
    model: int_spells
    given:
      - input: ref('portfolios')
        rows:
          - {portfolio: p, history: events, as_of: 2021-12-31}
      - input: ref('int_raters')
        rows:
          - {portfolio: p, rater: r, rater_key: 1}
      - input: ref('int_obligors')
        rows:
          - {rater_key: 1, entity_id: a, obligor_key: 1}
      - input: ref('int_segment_numbers')
        rows: []
      - input: ref('int_replaced_rows')
        rows:
          - {row_id: 2}
      - input: ref('int_ratings')
        format: csv
        rows: |
          row_id,portfolio,rater,entity_id,rating_date,effective_date,grade_rank,is_default,is_rolled_up
          1,p,r,a,2019-03-01,2019-03-01,1,false,false
          2,p,r,a,2020-06-15,2020-06-15,3,true,false
          3,p,r,a,2020-06-15,2020-06-15,2,false,false
    expect:
      rows:
        - {row_id: 1, valid_to: 2020-06-14, next_default_date: 2020-06-15, next_rank: 2}
        - {row_id: 3, valid_to: 2021-12-31, next_default_date: null, next_rank: null}
