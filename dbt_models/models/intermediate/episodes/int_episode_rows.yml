models:
  - name: int_episode_rows
    description: >
      The rows of each obligor who has a default episode, from its last rating before the first, after the roll-up of
      facilities. A default can be registered years late, so these few obligors are looked up each night.
    config:
      tags: [long]
