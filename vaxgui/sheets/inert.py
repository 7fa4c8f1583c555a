"""Users' text in a CSV file, kept from running as a formula when a spreadsheet opens it."""


def as_text(text: str) -> str:
    runs = text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r"))
    return f"'{text}" if runs else text
