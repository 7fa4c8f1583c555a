"""Estimates of a scenario's uncertainty from its own history."""
