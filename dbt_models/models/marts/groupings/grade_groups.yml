models:
  - name: grade_groups
    description: >
      Each grade's group under each grouping of its scale.
    config:
      meta:
        topic: inputs
        key: &key [portfolio, grouping, grade]
    data_tests:
      - unique_key:
          arguments:
            columns: *key
    columns:
      - name: portfolio
        data_type: string
        description: "{{ doc('portfolio') }}"
      - name: grouping
        data_type: string
        description: "{{ doc('grouping') }}"
      - name: grade
        data_type: string
        description: "{{ doc('grade') }}"
      - name: grade_group
        data_type: string
        description: "{{ doc('grade_group') }}"
      - name: group_rank
        data_type: integer
        description: "{{ doc('group_rank') }}"
