models:
  - name: rating_events
    description: >
      Every accepted obligor-level row as it was read, and what became of it. A default or a cure that the rating does
      not show adds a row for each rater, and a file with period_columns has a row for each rating.
      On the Spark engine it is empty here, and spark_tables says where its rows are.
    config:
      materialized: "{{ 'view' if target.type == 'duckdb' else 'table' }}"
      tags: [published]
      persist_docs: { relation: true, columns: true }
      meta:
        per_obligor: true
        dated_by: effective_date
        topic: inputs
        key: [portfolio, source_file, source_row, rater, entity_id, rating_date, label]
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
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: entity_id
        data_type: string
        description: "{{ doc('entity_id') }}"
      - name: rating_date
        data_type: date
        description: "{{ doc('rating_date') }}"
      - name: label
        data_type: string
        description: "{{ doc('label') }}"
      - name: grade
        data_type: string
        description: The grade that the label stands for. NULL for an exit.
      - name: is_default
        data_type: boolean
        description: "{{ doc('is_default') }}"
      - name: exit_reason
        data_type: string
        description: "{{ doc('exit_reason') }}"
      - name: effective_date
        data_type: date
        description: The day from which the row counts. For a snapshot, the end of its period.
      - name: valid_to
        data_type: date
        description: The last day on which its state holds. NULL unless the row sets a state.
      - name: rule
        data_type: string
        description: "{{ doc('rule') }}"
      - name: defaults_by
        data_type: date
        description: For an obligor who is flagged to default later, the day by which it does.
