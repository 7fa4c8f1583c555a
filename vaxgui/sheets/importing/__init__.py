"""Dated figures from the tables that people really have: CSV, workbooks and the clipboard."""
