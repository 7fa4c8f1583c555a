"""The scenario side of the window: forms and spreadsheet-like tables over the document."""
