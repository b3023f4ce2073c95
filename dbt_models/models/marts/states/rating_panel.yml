models:
  - name: rating_panel
    description: >
      Each obligor's grade at each period end at which it is rated, with the row that set it.
      On the Spark engine it is empty here, and spark_tables says where its rows are.
    config:
      materialized: "{{ 'view' if target.type == 'duckdb' else 'table' }}"
      tags: [published]
      persist_docs: { relation: true, columns: true }
      meta:
        per_obligor: true
        dated_by: period_end
        topic: migration
        key: [portfolio, rater, entity_id, period_end]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: entity_id
        data_type: string
        description: "{{ doc('entity_id') }}"
      - name: period_end
        data_type: date
        description: "{{ doc('period_end') }}"
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: grade_rank
        data_type: integer
        description: "{{ doc('grade_rank') }}"
      - name: is_default
        data_type: boolean
        description: "{{ doc('is_default') }}"
      - name: pd
        data_type: double
        description: "{{ doc('pd') }}"
      - name: exposure
        data_type: double
        description: "{{ doc('exposure') }}"
      - name: score
        data_type: double
        description: "{{ doc('score') }}"
      - name: source_file
        data_type: string
        description: "{{ doc('source_file') }}"
      - name: source_row
        data_type: bigint
        description: "{{ doc('source_row') }}"
      - name: segment_set
        data_type: integer
        description: "{{ doc('segment_set') }}"
      - name: weight
        data_type: double
        description: "{{ doc('weight') }}"
