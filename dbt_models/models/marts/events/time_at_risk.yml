models:
  - name: time_at_risk
    description: The time that obligors spent in each performing grade of an event history, up to as_of.
    config:
      meta:
        # A history of events is always counted whole.
        recounted_where: "true"
        topic: continuous
        key: &key [portfolio, rater, year, grade]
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
      - name: year
        data_type: integer
        description: "{{ doc('year') }}"
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: days
        data_type: bigint
        description: Days, summed over obligors.
