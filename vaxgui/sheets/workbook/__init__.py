"""The exported workbook: results to read, and assumptions that open again as the scenario."""
