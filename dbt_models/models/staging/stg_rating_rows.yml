models:
  - name: stg_rating_rows
    description: >
      One row for each accepted rating row, with the day from which it counts and the last day on which it
      can hold. Where that day is the end of a period, a row up to followed_at_once_by is in the very next period.

unit_tests:
  - name: a_snapshot_dated_within_the_grace_days_belongs_to_the_period_before
    model: stg_rating_rows
    given:
      - input: source('raw', 'portfolio_settings')
        rows:
          - {portfolio: p, history: snapshots, snapshot_months: 3, grace_days: 10}
      - input: source('raw', 'rating_rows')
        rows:
          - {row_id: 1, portfolio: p, rating_date: 2020-01-10}
          - {row_id: 2, portfolio: p, rating_date: 2020-01-11}
    expect:
      rows:
        - {row_id: 1, effective_date: 2019-12-31, lapses_after: 2019-12-31}
        - {row_id: 2, effective_date: 2020-03-31, lapses_after: 2020-03-31}

  - name: an_event_lapses_at_its_until_date_or_its_greatest_age
    model: stg_rating_rows
    given:
      - input: source('raw', 'portfolio_settings')
        rows:
          - {portfolio: p, history: events, snapshot_months: 12, grace_days: 0, max_age_months: 18}
      - input: source('raw', 'rating_rows')
        rows:
          - {row_id: 1, portfolio: p, rating_date: 2019-08-31}
          - {row_id: 2, portfolio: p, rating_date: 2019-08-31, until_date: 2020-05-01}
    expect:
      rows:
        - {row_id: 1, lapses_after: 2021-02-28}
        - {row_id: 2, lapses_after: 2020-05-01}
