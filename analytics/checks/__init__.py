"""What a check is, and how its results become verdicts and tables. It knows no kind of model."""
