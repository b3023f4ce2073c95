"""Where a model fails, since when, why, and what that costs."""
