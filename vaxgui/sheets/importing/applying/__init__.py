"""Applies a mapping, without guessing: from cells to records, and from records to figures."""
