models:
  - name: int_counted_grades
    description: >
      One row for each accepted count and label, with what became of it. Of several dates in one snapshot
      period, the latest is used.
