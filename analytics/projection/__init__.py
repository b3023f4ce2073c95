"""PD curves, the credit cycle, and lifetime PDs under scenarios."""
