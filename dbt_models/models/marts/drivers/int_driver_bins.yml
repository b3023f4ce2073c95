models:
  - name: int_driver_bins
    description: >
      How each risk driver is cut. Numbers are cut at the deciles of the initial cohort, or have a bin each if it has at
      most ten. Each text has a bin, or among more than 200 each that a two-hundredth of the obligors have. Bin 0 is for
      a missing value.
    config:
      meta:
        # The yearly cohorts are among the needed months of every night.
        recounted_where: "true"
        is_published: false
        topic: diagnosis
        key: [portfolio, rater, driver_number, bin]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: driver_number
        data_type: integer
        description: "{{ doc('driver_number') }}"
      - name: bin
        data_type: integer
        description: "{{ doc('bin') }}"
      - name: risk_driver
        data_type: string
        description: "{{ doc('risk_driver') }}"
      - name: initial_cohort
        data_type: date
        description: The first cohort from the initial one on in which the driver has 100 values, or all that it ever has.
      - name: is_exact
        data_type: boolean
        description: Whether the bin holds number_value alone.
      - name: number_value
        data_type: double
        description: The highest number in the bin. The bin after the last of these has no upper end.
      - name: text_value
        data_type: string
        description: The text that the bin holds.
