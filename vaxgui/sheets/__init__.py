"""Tables in (CSV, xlsx, clipboard) and the workbook out."""
