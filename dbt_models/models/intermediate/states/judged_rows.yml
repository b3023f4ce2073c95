models:
  - name: judged_rows
    description: >
      The one stored copy of every obligor-level row, with what became of it. It lies in the published database, where
      rating_events and rating_panel are views of it. panel_step is the months between the period ends at which a row
      gives the panel a state: 0 for a snapshot, and NULL if it gives none. driver_file and driver_row say where its
      risk drivers are.
    config:
      materialized: "{{ 'incremental' if target.type == 'duckdb' else 'table' }}"
      schema: stored
      tags: [published]
      contract: {enforced: true}
      meta:
        # Users' Dagster code may name it by this key.
        dagster: { asset_key: [int_obligor_rows] }
        recounted_where: effective_date >= first_day
    # Left to choose, DuckDB tries every method on every block, which is a quarter of what this table costs.
    columns:
      - {name: portfolio, data_type: string, constraints: &words [{type: custom, expression: using compression dictionary}]}
      - {name: source_file, data_type: string, constraints: *words}
      - {name: source_row, data_type: bigint, constraints: &numbers [{type: custom, expression: using compression bitpacking}]}
      - {name: rater, data_type: string, constraints: *words}
      - {name: entity_id, data_type: string, constraints: [{type: custom, expression: using compression fsst}]}
      - {name: rating_date, data_type: date, constraints: *numbers}
      - {name: label, data_type: string, constraints: *words}
      - {name: grade, data_type: string, constraints: *words}
      - {name: is_default, data_type: boolean, constraints: &flags [{type: custom, expression: using compression rle}]}
      - {name: exit_reason, data_type: string, constraints: *words}
      - {name: effective_date, data_type: date, constraints: *numbers}
      - {name: valid_to, data_type: date, constraints: *numbers}
      - {name: rule, data_type: string, constraints: *words}
      - {name: defaults_by, data_type: date, constraints: *numbers}
      - {name: grade_rank, data_type: integer, constraints: *numbers}
      - {name: rank_before_override, data_type: integer, constraints: *numbers}
      - {name: pd, data_type: double, constraints: &fractions [{type: custom, expression: using compression alp}]}
      - {name: exposure, data_type: double, constraints: *fractions}
      - {name: score, data_type: double, constraints: *fractions}
      - {name: lgd, data_type: double, constraints: *fractions}
      - {name: rated_on, data_type: date, constraints: *numbers}
      - {name: is_excluded, data_type: boolean, constraints: *flags}
      - {name: weight, data_type: double, constraints: *fractions}
      - {name: segment_number, data_type: integer, constraints: *numbers}
      - {name: is_input_row, data_type: boolean, constraints: *flags}
      - {name: driver_file, data_type: string, constraints: *words}
      - {name: driver_row, data_type: bigint, constraints: *numbers}
      - {name: panel_step, data_type: integer, constraints: *numbers}
