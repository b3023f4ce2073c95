# Intake fills these tables. Their columns are declared in warehouse/schema/raw.py.
sources:
  - name: raw
    schema: "{{ target.schema if target.type == 'spark' else 'raw' }}"
    tables:
      - name: portfolio_settings
      - name: horizon_settings
      - name: scale_grades
      - name: scale_groups
      - name: rating_files
      - name: rating_rows
      - name: count_rows
      - name: register_rows
      - name: segment_sets
      - name: bad_rows
      - name: reused_portfolios
      - name: series_settings
      - name: macro_rows
      - name: scenario_rows
      - name: benchmark_settings
      - name: benchmark_members
      - name: attributes
      - name: spread_anchors
