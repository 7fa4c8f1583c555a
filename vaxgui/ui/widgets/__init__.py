"""The labels, forms, tables and message boxes that every part of the window shares."""
