"""The dialogs of a live campaign."""
