models:
  - name: intake_summary
    description: >
      What became of every input row. Each row counts under one rule, so a portfolio's rows add up to its
      files' data rows.
    config:
      meta:
        # It takes the snapshots from kept counts.
        recounted_where: "true"
        topic: inputs
        key: &key [portfolio, rule]
    data_tests:
      - unique_key:
          arguments:
            columns: *key
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rule
        data_type: string
        description: "{{ doc('rule') }}"
      - name: rows
        data_type: bigint
        quote: true
        description: Input rows.
