models:
  - name: int_loan_rows
    description: >
      One row for each loan in each snapshot that tonight needs: those from the watermark on, the one before them, and
      for stages those up to a year before. Facilities are not rolled up.
    config:
      tags: [long]
