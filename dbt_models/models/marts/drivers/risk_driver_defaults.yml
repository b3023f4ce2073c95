models:
  - name: risk_driver_defaults
    description: >
      Each obligor who defaults in a yearly cohort, with its size and its value of each risk driver at the cohort date.
      On the Spark engine it is empty here, and spark_tables says where its rows are.
    config:
      tags: [published]
      persist_docs: { relation: true, columns: true }
      meta:
        # The yearly cohorts are among the needed months of every night.
        recounted_where: "true"
        per_obligor: true
        topic: diagnosis
        key: [portfolio, rater, cohort_date, entity_id, risk_driver]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: cohort_date
        data_type: date
        description: "{{ doc('cohort_date') }}"
      - name: entity_id
        data_type: string
        description: "{{ doc('entity_id') }}"
      - name: risk_driver
        data_type: string
        description: "{{ doc('risk_driver') }}"
      - name: bin
        data_type: integer
        description: "{{ doc('bin') }}"
      - name: number_value
        data_type: double
        description: The driver's value, if it is a number.
      - name: text_value
        data_type: string
        description: Its value otherwise.
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: pd
        data_type: double
        description: The PD that is tested, from the row or the master scale.
      - name: segment_set
        data_type: integer
        description: "{{ doc('segment_set') }}"
      - name: source_file
        data_type: string
        description: "{{ doc('source_file') }}"
      - name: source_row
        data_type: bigint
        description: "{{ doc('source_row') }}"
