models:
  - name: int_book_losses
    description: >
      What each rater's latest book stands to lose, by band of PDs. The whole book has no segment.
    config:
      meta:
        is_published: false
        topic: diagnosis
        key: [portfolio, rater, segment_type, segment, pd_band]
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: rater
        data_type: string
        description: "{{ doc('rater') }}"
      - name: book_date
        data_type: date
        description: "{{ doc('book_date') }}"
      - name: segment_type
        data_type: string
        description: "{{ doc('segment_type') }}"
      - name: segment
        data_type: string
        description: "{{ doc('segment') }}"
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
