models:
  - name: int_pd_ranges
    description: >
      Each one-year cohort by range of PDs, at its start and in its closing book. The ranges count from 1, with the
      obligors in default last. Range 0 has those without a PD.
    config:
      materialized: "{{ 'incremental' if target.type == 'duckdb' else 'table' }}"
      meta:
        recounted_where: end_month >= first_month
