"""Plan a two-dose vaccination campaign."""
