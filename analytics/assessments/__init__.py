"""The questions and the checks of a rating model."""
