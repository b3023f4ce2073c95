models:
  - name: latest_obligors
    description: >
      Each performing obligor of a latest book with exposures. capital_at_stake prices those with a PD and an exposure.
      On the Spark engine it is empty here, and spark_tables says where its rows are.
    config:
      tags: [published]
      persist_docs: { relation: true, columns: true }
      meta:
        # The latest book is among the needed months of every night.
        recounted_where: "true"
        per_obligor: true
        topic: diagnosis
        key: [portfolio, rater, entity_id]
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
      - name: book_date
        data_type: date
        description: "{{ doc('book_date') }}"
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: pd
        data_type: double
        description: Its PD, from the row or the master scale.
      - name: exposure
        data_type: double
        description: Its exposure. NULL if that is empty or negative.
      - name: lgd
        data_type: double
        description: Its LGD, from the row or the settings. Those of rolled-up facilities are weighted by exposure.
      - name: segment_set
        data_type: integer
        description: "{{ doc('segment_set') }}"
      - name: bins
        data_type: string
        description: The bin in each risk driver of risk_driver_bins, in the order of their names, with commas between.
      - name: source_file
        data_type: string
        description: "{{ doc('source_file') }}"
      - name: source_row
        data_type: bigint
        description: "{{ doc('source_row') }}"
      - name: weight
        data_type: double
        description: "{{ doc('weight') }}"
