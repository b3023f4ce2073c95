models:
  - name: int_rolled_up
    description: >
      Of the new rows of the portfolios that roll facilities up, the one that stands for each obligor and date.
    config:
      tags: [long]
