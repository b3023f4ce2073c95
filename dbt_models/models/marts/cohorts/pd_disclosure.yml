models:
  - name: pd_disclosure
    description: >
      The backtest of PDs that Pillar 3 discloses as CR9, and COREP collects as C 08.05, for each one-year cohort. Its
      columns follow the wording of the UK's PRA, and were not checked against the EU's. With the setting capital, a
      PD under pd_floor counts as that floor.
    config:
      meta:
        topic: supervisory
        key: &key [portfolio, rater, cohort_date, pd_range]
    data_tests:
      - unique_key:
          arguments:
            columns: *key
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: cohort_date
        data_type: date
        description: "{{ doc('cohort_date') }}"
      - name: pd_range
        data_type: string
        description: The PD at the cohort date, in percent, with the lower bound included. 100 is for those in default.
      - name: range_order
        data_type: integer
        description: The row's place on the form.
      - name: is_subrange
        data_type: boolean
        description: Whether it repeats obligors of the wider range above it.
      - name: obligors
        data_type: bigint
        description: Obligors at the start of the year.
      - name: defaults
        data_type: bigint
        description: Those who default in the year, once each.
      - name: default_rate
        data_type: double
        description: defaults over obligors.
      - name: mean_pd
        data_type: double
        description: The plain mean of their PDs at the start.
      - name: weighted_pd
        data_type: double
        description: The mean PD of the closing book's obligors in this range, weighted by their exposure.
      - name: historical_default_rate
        data_type: double
        description: The plain mean of the default rates of this year and the four before it.
      - name: historical_years
        data_type: integer
        description: Those of the five years that have a default rate.
      - name: note
        data_type: string
        description: Why a figure in this row is NULL, or what to keep in mind when reading it.
