models:
  - name: stage_reconciliations
    description: >
      Each stage's exposure from the start of twelve months to their end. Opening, plus transfers in, less transfers
      out, plus new lending, less derecognised, plus other change, is closing.
    config:
      meta:
        recounted_where: period_end >= first_day
        topic: stages
        key: [portfolio, period_end, stage]
    data_tests:
      - every_row:
          name: stages_reconcile_to_the_cent
          arguments:
            # A double holds cents only up to about ten trillion.
            holds: >
              abs(opening + transfers_in - transfers_out + new_lending - derecognised + other_change - closing)
              < 0.005 + 1e-15 * (abs(opening) + abs(closing) + abs(transfers_out))
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: period_end
        data_type: date
        description: "{{ doc('period_end') }}"
      - name: stage
        data_type: string
        description: 1, 2, 3, POCI, or none for the loans without a stage.
      - name: opening
        data_type: double
        description: Its exposure twelve months before.
      - name: transfers_in
        data_type: double
        description: The closing exposure of the loans that came from another stage.
      - name: transfers_out
        data_type: double
        description: That of the loans that went to another.
      - name: new_lending
        data_type: double
        description: That of the new loans that began in this stage.
      - name: derecognised
        data_type: double
        description: The opening exposure of the loans that have gone.
      - name: other_change
        data_type: double
        description: Drawings less repayments on the loans that began here, plus loans that arrived without being new.
      - name: closing
        data_type: double
        description: Its exposure at the period end.
