"""The `exact` solver: branch-cut-and-price on whole paths."""
