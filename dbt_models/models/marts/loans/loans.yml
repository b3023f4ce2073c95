models:
  - name: loans
    description: >
      Each loan of a tape, or of snapshots with a date of origination, and what became of it. On the Spark engine it is
      empty here, and spark_tables says where its rows are.
    config:
      tags: [published]
      persist_docs: { relation: true, columns: true }
      meta:
        per_obligor: true
        topic: vintages
        key: [portfolio, rater, loan_id]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: loan_id
        data_type: string
        description: "{{ doc('loan_id') }}"
      - name: vintage
        data_type: date
        description: The first day of its vintage. NULL if a fault keeps it out of the curves.
      - name: originated
        data_type: date
        description: The day on which it was made, as the first row that says so has it.
      - name: amount
        data_type: double
        description: The amount on its first row.
      - name: seen_late
        data_type: date
        description: Its first snapshot, if that came too late for it to count as new.
      - name: default_date
        data_type: date
        description: The day of its first default, or the first snapshot that shows one.
      - name: closed
        data_type: date
        description: The day on which it was repaid or sold, or the last snapshot that has it.
      - name: fault
        data_type: string
        description: no_origination_date, originated_after_as_of, default_before_origination or origination_date_changes.
      - name: segment_set
        data_type: integer
        description: "{{ doc('segment_set') }}"
      - name: source_file
        data_type: string
        description: "{{ doc('source_file') }}"
      - name: source_row
        data_type: bigint
        description: "{{ doc('source_row') }}"
