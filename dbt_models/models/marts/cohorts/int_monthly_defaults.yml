models:
  - name: int_monthly_defaults
    description: >
      The obligors with a PD at each year end, by the month of the next year in which they default. That year need not
      have ended.
    config:
      meta:
        is_published: false
        recounted_where: end_month >= first_month
        topic: findings
        key: [portfolio, rater, cohort_date, pd_band, default_month]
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
      - name: pd_band
        data_type: integer
        description: A range of PDs an eighth wide on the logit scale, so that its mean PD can stand for all of them.
      - name: default_month
        data_type: integer
        description: From 1 to 12. NULL for those who have not defaulted in that year.
      - name: end_month
        data_type: integer
        description: The number of the year's last month.
      - name: obligors
        data_type: bigint
        description: Performing obligors.
      - name: pd_sum
        data_type: double
        description: Sum of their PDs.
