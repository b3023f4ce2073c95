models:
  - name: int_driver_losses
    description: >
      As int_book_losses, for each bin of a risk driver.
    config:
      meta:
        is_published: false
        topic: diagnosis
        key: [portfolio, rater, driver_number, bin, pd_band]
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
      - name: pd_band
        data_type: integer
        description: A narrow range of PDs. NULL for the obligors without a PD or an exposure.
      - name: obligors
        data_type: bigint
        description: Performing obligors.
      - name: exposure
        data_type: double
        description: Their exposure.
      - name: loss_in_default
        data_type: double
        description: The sum of exposure times LGD.
      - name: expected_loss
        data_type: double
        description: The sum of that times the PD.
