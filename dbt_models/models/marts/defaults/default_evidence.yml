models:
  - name: default_evidence
    description: >
      Whether each rater's data show its defaults.
    config:
      meta:
        topic: inputs
        key: &key [portfolio, rater]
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
      - name: has_defaults
        data_type: boolean
        description: Whether any default is recorded.
      - name: expected_defaults
        data_type: double
        description: The defaults that the PDs expect over the whole history.
      - name: weak_obligor_years
        data_type: double
        description: Years that obligors spent at CCC or worse, on a scale that maps to the agencies'.
      - name: is_silent
        data_type: boolean
        description: >
          Whether there is no default, against five expected or 30 weak obligor-years. It is false for grades that
          spreads imply.
      - name: note
        data_type: string
        description: Why the rater has no default rates, if it has none.
