models:
  - name: int_yearly_paths
    description: >
      Obligors at each period end by their ranks in the years around it, the year of their next default, and the
      first anniversary at which they have no state. The year that follows the period end is year 1. A new month
      lengthens only the paths through that month of the year, so default_year is sure only for years that have ended.
    config:
      materialized: "{{ 'incremental' if target.type == 'duckdb' else 'table' }}"
      meta:
        recounted_where: ((month_number - first_month) % 12 + 12) % 12 <= last_month - first_month
