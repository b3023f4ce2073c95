models:
  - name: int_driver_members
    description: >
      Each performing obligor of int_yearly_cohorts, with its outcome, its class of size and its risk drivers. It has no
      PD if ecb_sample leaves it out.
    config:
      tags: [long]
    data_tests:
      - has_every_member:
          name: int_driver_members_were_all_read
