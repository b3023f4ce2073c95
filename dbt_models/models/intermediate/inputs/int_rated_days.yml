models:
  - name: int_rated_days
    description: >
      One row for each rater, file and date in the whole history, with its rows counted. For snapshots it also has a
      digest of all that those rows say. A file that has not changed keeps the rows that the published build gave it.
