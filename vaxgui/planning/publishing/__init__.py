"""Plans that are kept in the scenario, and what they have promised."""
