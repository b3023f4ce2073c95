models:
  - name: int_driver_counts
    description: >
      The cohorts of int_yearly_cohorts, by each risk driver's bins, by grade and by version of the model.
    config:
      meta:
        # The yearly cohorts are among the needed months of every night.
        recounted_where: "true"
        is_published: false
        topic: diagnosis
        key: [portfolio, rater, cohort_date, driver_number, bin, grade_rank, model_version]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: cohort_date
        data_type: date
        description: "{{ doc('cohort_date') }}"
      - name: driver_number
        data_type: integer
        description: "{{ doc('driver_number') }}"
      - name: bin
        data_type: integer
        description: "{{ doc('bin') }}"
      - name: grade_rank
        data_type: integer
        description: "{{ doc('grade_rank') }}"
      - name: model_version
        data_type: string
        description: The version of the model that gave the grade. NULL in a portfolio that names none.
      - name: horizon_months
        data_type: integer
        description: Months over which its defaults are counted. NULL while they are not known.
      - name: is_yearly
        data_type: boolean
        description: False for an initial cohort that falls between the yearly ones.
      - name: obligors
        data_type: bigint
        description: Performing obligors.
      - name: defaults
        data_type: bigint
        description: Those who default.
      - name: with_pd
        data_type: bigint
        description: Those with a PD, of their own or from the master scale.
      - name: defaults_with_pd
        data_type: bigint
        description: Those of them who default.
      - name: pd_sum
        data_type: double
        description: Sum of their PDs.
      - name: compared
        data_type: bigint
        description: Obligors who have a value, and had one a year before.
      - name: unchanged
        data_type: bigint
        description: Those of them whose value is the same.
      - name: defaulted_exposure
        data_type: double
        description: For a class of size, the exposure of those with a PD who default. Otherwise 0.
      - name: expected_exposure
        data_type: double
        description: For a class of size, the sum of exposure times PD. Otherwise 0.
