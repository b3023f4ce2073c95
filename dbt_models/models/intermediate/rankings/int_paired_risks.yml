models:
  - name: int_paired_risks
    description: >
      Defaulters and survivors by their risk under both rankings of a pair, in cohorts a year apart.
      An obligor defaults if either rater says so.
    config:
      tags: [long]
