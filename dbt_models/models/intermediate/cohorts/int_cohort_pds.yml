models:
  - name: int_cohort_pds
    description: >
      Exact sums of PDs and exposures, by one-year cohort, grade and combination of segments. With ecb_sample, the stale
      ratings are left out.
    config:
      materialized: "{{ 'incremental' if target.type == 'duckdb' else 'table' }}"
      meta:
        recounted_where: end_month >= first_month
