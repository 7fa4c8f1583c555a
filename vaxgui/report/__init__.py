"""Results as tables and sentences, shared by the window, the workbook and the JSON."""
