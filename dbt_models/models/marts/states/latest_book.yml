models:
  - name: latest_book
    description: >
      Each rater's performing obligors by grade, on the last day up to as_of on which it shows any. For counted
      transitions, these are the ends of the last cohort.
    config:
      meta:
        # The latest book is among the needed months of every night.
        recounted_where: "true"
        topic: projection
        key: &key [portfolio, rater, grade]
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
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: book_date
        data_type: date
        description: That day.
      - name: obligors
        data_type: bigint
        description: Obligors in the grade.
      - name: exposure
        data_type: double
        description: Their exposure. NULL if none of them has one.
      - name: without_exposure
        data_type: bigint
        description: "{{ doc('without_exposure') }}"
      - name: mean_pd
        data_type: double
        description: Their mean PD, with the master scale's where a row has none.
