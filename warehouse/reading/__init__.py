"""Answers questions from a published build. The command line prints the answers, and the Python API returns them."""
