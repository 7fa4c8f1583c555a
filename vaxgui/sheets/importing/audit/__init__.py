"""Checks the records by arithmetic, whatever the mapping says, and asks where they do not add up."""
