"""Where imported figures go in a scenario."""
