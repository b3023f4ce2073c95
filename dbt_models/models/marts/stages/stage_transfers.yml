models:
  - name: stage_transfers
    description: >
      The loans on the books at each period end, by their IFRS 9 stage then and twelve months before. A new loan starts
      in the stage in which it was first seen.
    config:
      meta:
        recounted_where: period_end >= first_day
        topic: stages
        key: [portfolio, period_end, from_stage, to_stage]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: period_end
        data_type: date
        description: "{{ doc('period_end') }}"
      - name: from_stage
        data_type: string
        description: "{{ doc('from_stage') }}"
      - name: to_stage
        data_type: string
        description: "{{ doc('to_stage') }}"
      - name: loans
        data_type: bigint
        description: Loans that made this move, or stayed.
      - name: new_loans
        data_type: bigint
        description: Those of them that were made within the twelve months.
      - name: closing_exposure
        data_type: double
        description: Their exposure at the period end.
      - name: held_loans
        data_type: bigint
        description: Those of the loans that were on the books twelve months before.
