models:
  - name: int_book_rows
    description: >
      Each performing obligor in its rater's latest book. A band of PDs is an eighth wide on the logit scale, which is
      narrow enough for its mean PD to stand for all of them. An obligor without a PD or an exposure has no band.
    config:
      tags: [long]
