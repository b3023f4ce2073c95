models:
  - name: register_summary
    description: How many rows of registered_defaults came under each rule, and where the first of them is.
    config:
      meta:
        topic: inputs
        key: [portfolio, rule]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rule
        data_type: string
        description: "{{ doc('rule') }}"
      - name: registered
        data_type: bigint
        description: The rows of the portfolio's registers under that rule.
      - name: source_file
        data_type: string
        description: "{{ doc('source_file') }}"
      - name: source_row
        data_type: bigint
        description: "{{ doc('source_row') }}"
      - name: entity_id
        data_type: string
        description: That row's obligor, if the rule is never_rated.
