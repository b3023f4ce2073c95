"""A rater's counts by year, and the statistics that take years as their units. They give figures, and no verdict."""
