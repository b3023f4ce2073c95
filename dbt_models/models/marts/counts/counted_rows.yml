models:
  - name: counted_rows
    description: >
      Every accepted count or transition as it was read, and what became of it. An input row with a column for each
      grade gives several.
    config:
      meta:
        topic: inputs
        key: [portfolio, source_file, source_row, label, to_label]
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
      - name: label
        data_type: string
        description: "{{ doc('label') }}"
      - name: to_label
        data_type: string
        description: For a transition, its end as the file spells it.
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: entity_id
        data_type: string
        description: "{{ doc('entity_id') }}"
      - name: cohort_date
        data_type: date
        description: "{{ doc('cohort_date') }}"
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: to_grade
        data_type: string
        description: For a transition, the grade at its end. NULL for an exit.
      - name: obligors
        data_type: bigint
        description: The count, which is 1 for a row that is one obligor.
      - name: defaults
        data_type: bigint
        description: Those of them who default within outcome_months, where the row says.
      - name: exposure
        data_type: double
        description: "{{ doc('exposure') }}"
      - name: rule
        data_type: string
        description: "{{ doc('rule') }}"
      - name: segment_set
        data_type: integer
        description: "{{ doc('segment_set') }}"
