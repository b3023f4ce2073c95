models:
  - name: staging_backtests
    description: >
      How well stage 2 foresaw the defaults of the next twelve months, among the performing loans of stages 1 and 2. The
      rules by ratio compare one-year PDs, where IFRS 9 compares lifetime PDs. No regulator fixes these definitions.
    config:
      meta:
        recounted_where: cohort_date + interval 12 month >= first_day
        topic: stages
        key: [portfolio, cohort_date, rule]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: cohort_date
        data_type: date
        description: "{{ doc('cohort_date') }}"
      - name: rule
        data_type: string
        description: own for the bank's staging, or r for a stage 2 of the loans whose PD is at least r times that at origination.
      - name: loans
        data_type: bigint
        description: Performing loans in stages 1 and 2.
      - name: defaults
        data_type: bigint
        description: Those whose obligor defaults within twelve months.
      - name: stage_2_loans
        data_type: bigint
        description: Loans that the rule has in stage 2.
      - name: stage_2_defaults
        data_type: bigint
        description: Those of them that default.
      - name: capture_rate
        data_type: double
        description: The share of the defaults that stage 2 held.
      - name: hit_rate
        data_type: double
        description: The share of stage 2 that defaults.
      - name: stage_2_share
        data_type: double
        description: The share of the loans that stage 2 held.
      - name: without_pd
        data_type: bigint
        description: For a ratio, the loans that lack either PD. They stay in stage 1.
      - name: direct_moves
        data_type: bigint
        description: For own, the defaults that were in stage 1 in the last snapshot before their default.
      - name: mean_months_in_stage_2
        data_type: double
        description: For own, how long the defaults that came from stage 2 had been seen in it.
      - name: return_rate
        data_type: double
        description: For own, the share of stage 2 that is in stage 1 again within six months.
      - name: not_in_arrears_share
        data_type: double
        description: For own, the share of stage 2 that has no day past due.
      - name: overdue_in_stage_1
        data_type: bigint
        description: For own, the loans over 30 days past due that are still in stage 1.
