from vaxgui.text.dates import read_date as parse_date

__all__ = ["parse_date"]
