models:
  - name: score_accuracy
    description: >
      The exact power of the PDs and the scores on the rows, before any grouping into grades, to pick out each
      regulatory cohort's defaulters.
    config:
      meta:
        recounted_where: cohort_date + to_months(horizon_months) >= first_day
        topic: accuracy
        key: &key [portfolio, rater, measure, cohort_date, horizon_months]
    data_tests:
      - unique_key:
          arguments:
            columns: *key
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: measure
        data_type: string
        description: pd or score.
      - name: cohort_date
        data_type: date
        description: "{{ doc('cohort_date') }}"
      - name: horizon_months
        data_type: integer
        description: "{{ doc('horizon_months') }}"
      - name: obligors
        data_type: bigint
        description: Obligors who were performing at the cohort date, and have a value.
      - name: defaults
        data_type: bigint
        description: Those with a default within the horizon.
      - name: auc
        data_type: double
        description: Chance that a defaulter has a worse value than a survivor, plus half the ties.
      - name: auc_se
        data_type: double
        description: DeLong's standard error of auc.
      - name: without_value
        data_type: bigint
        description: Obligors of the cohort who have no value, and are left out.
      - name: note
        data_type: string
        description: Why a figure in this row is NULL, or what to keep in mind when reading it.
      - name: weighted_obligors
        data_type: double
        description: "{{ doc('weighted_obligors') }}"
      - name: weighted_defaults
        data_type: double
        description: "{{ doc('weighted_defaults') }}"
      - name: effective_defaults
        data_type: double
        description: "{{ doc('effective_defaults') }}"
      - name: effective_survivors
        data_type: double
        description: "{{ doc('effective_survivors') }}"
