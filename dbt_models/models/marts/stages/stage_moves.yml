models:
  - name: stage_moves
    description: >
      Each loan's stage at both ends of each twelve months, with the rows that say so. On the Spark engine it is empty
      here, and spark_tables says where its rows are.
    config:
      tags: [published]
      persist_docs: { relation: true, columns: true }
      meta:
        per_obligor: true
        dated_by: period_end
        recounted_where: period_end >= first_day
        topic: stages
        key: [portfolio, period_end, loan_id]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: period_end
        data_type: date
        description: "{{ doc('period_end') }}"
      - name: loan_id
        data_type: string
        description: "{{ doc('loan_id') }}"
      - name: movement
        data_type: string
        description: held, new, derecognised, or not_new for a loan that returns or is first seen long after it was made.
      - name: from_stage
        data_type: string
        description: "{{ doc('from_stage') }}"
      - name: to_stage
        data_type: string
        description: The stage at the period end. NULL if the loan has gone.
      - name: opening_exposure
        data_type: double
        description: Its exposure a year before.
      - name: closing_exposure
        data_type: double
        description: Its exposure at the period end.
      - name: start_file
        data_type: string
        description: The file that gives from_stage.
      - name: start_row
        data_type: bigint
        description: The row there.
      - name: end_file
        data_type: string
        description: The file that gives to_stage.
      - name: end_row
        data_type: bigint
        description: The row there.
