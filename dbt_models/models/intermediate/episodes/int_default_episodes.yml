models:
  - name: int_default_episodes
    description: >
      One row for each default that a register, a default_date or an in_default flag records, with the row that does.
