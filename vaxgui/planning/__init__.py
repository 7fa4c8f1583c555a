"""Scenario in, proven plan out. Importing this package does not load cvxpy; solving does."""
