"""Finding everything that is wrong with a scenario, and saying where and why."""
