models:
  - name: int_vintage_counts
    description: >
      What happens to each vintage at each age. The whole book has no segment, and a loan that a fault keeps out has no
      vintage.
    config:
      meta:
        is_published: false
        topic: vintages
        key: [portfolio, rater, segment_type, segment, vintage, months_on_book, fault]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: segment_type
        data_type: string
        description: "{{ doc('segment_type') }}"
      - name: segment
        data_type: string
        description: "{{ doc('segment') }}"
      - name: vintage
        data_type: date
        description: "{{ doc('vintage') }}"
      - name: months_on_book
        data_type: integer
        description: "{{ doc('months_on_book') }}"
      - name: fault
        data_type: string
        description: As in loans.
      - name: faulty_loan
        data_type: string
        description: One of the loans with that fault.
      - name: last_month_made
        data_type: integer
        description: The number of the latest month in which one of the loans was made.
      - name: all_loans
        data_type: bigint
        description: Loans that are first seen at this age.
      - name: loans
        data_type: bigint
        description: Those that are followed from their origination.
      - name: with_amount
        data_type: bigint
        description: Those of the latter that have an amount.
      - name: arrivals
        data_type: bigint
        description: Loans whose first month at risk this is.
      - name: departures
        data_type: bigint
        description: Loans whose last month at risk this is.
      - name: defaults_at_risk
        data_type: bigint
        description: Those of the latter that default.
      - name: defaults
        data_type: bigint
        description: Defaults at this age of the loans that are followed from their origination.
      - name: amount
        data_type: double
        description: The amount of loans.
      - name: defaulted_amount
        data_type: double
        description: The amount of defaults.
