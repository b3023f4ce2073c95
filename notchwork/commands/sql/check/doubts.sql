select rater, test, figures from raw.doubts where portfolio = {{ literal(name) }} order by rater, test
