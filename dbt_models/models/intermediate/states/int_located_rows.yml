models:
  - name: int_located_rows
    description: >
      The snapshot rows that set a state, with tonight's numbers for their files and their risk drivers.
    config:
      materialized: ephemeral
