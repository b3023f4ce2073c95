models:
  - name: int_default_timeline
    description: >
      For each rater of an obligor with a default episode: its ratings, defaults and cures in order, with what is in
      force after each. On one day a default comes first, then a cure, and then the ratings.
    config:
      tags: [long]
