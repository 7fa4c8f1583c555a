"""Scenario in, plan out, by `planner.plan_for`. Importing it does not load cvxpy; solving does."""
