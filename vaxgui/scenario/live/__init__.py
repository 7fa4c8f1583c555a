"""The state of a live campaign, derived from what really happened."""
