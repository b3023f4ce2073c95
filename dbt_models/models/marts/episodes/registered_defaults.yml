models:
  - name: registered_defaults
    description: >
      Every accepted row of a register of defaults, and what became of it: used, after_as_of or never_rated.
    config:
      meta:
        topic: inputs
        key: &key [portfolio, source_file, source_row]
    data_tests:
      - unique_key:
          arguments:
            columns: *key
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: source_file
        data_type: string
        description: "{{ doc('source_file') }}"
      - name: source_row
        data_type: bigint
        description: "{{ doc('source_row') }}"
      - name: entity_id
        data_type: string
        description: "{{ doc('entity_id') }}"
      - name: default_date
        data_type: date
        description: "{{ doc('default_date') }}"
      - name: cured_date
        data_type: date
        description: "{{ doc('cured_date') }}"
      - name: lasts_until_cure
        data_type: boolean
        description: "{{ doc('lasts_until_cure') }}"
      - name: rule
        data_type: string
        description: "{{ doc('rule') }}"
