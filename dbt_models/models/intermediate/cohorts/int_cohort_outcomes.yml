models:
  - name: int_cohort_outcomes
    description: >
      Obligors by cohort, horizon, combination of segments, rank at each end, reason for leaving and whether
      they defaulted in between. Every convention is a sum over this.
    config:
      materialized: "{{ 'incremental' if target.type == 'duckdb' else 'table' }}"
      meta:
        recounted_where: end_month >= first_month
