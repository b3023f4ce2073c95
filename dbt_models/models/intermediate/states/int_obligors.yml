models:
  - name: int_obligors
    description: >
      One row for each rater and obligor in the months that tonight's counts need, with the number that stands for both
      tonight. No kept table holds that number.
    config:
      tags: [long]
