models:
  - name: cure_rates
    description: >
      How many defaults end in a performing state, and how many of those cures default again, over the whole history.
    config:
      meta:
        # It takes the snapshots from kept rows.
        recounted_where: "true"
        topic: vintages
        key: [portfolio, rater, horizon_months]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: horizon_months
        data_type: integer
        description: "Calendar months since the default, or since the cure: 6, 12 or 24."
      - name: defaults
        data_type: bigint
        description: Episodes of default that began at least so long before as_of.
      - name: cures
        data_type: bigint
        description: Those that ended in a performing state within the horizon. An exit is no cure.
      - name: cure_rate
        data_type: double
        description: cures over defaults.
      - name: followed_cures
        data_type: bigint
        description: Cures that came at least so long before as_of, however long they took.
      - name: redefaults
        data_type: bigint
        description: Those that were followed by another default within the horizon.
      - name: redefault_rate
        data_type: double
        description: redefaults over followed_cures.
