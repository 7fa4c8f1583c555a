"""Users' text in a CSV file, kept from running as a formula when a spreadsheet opens it."""


def as_text(text: str) -> str:
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) or text.startswith(("\t", "\r")) else text
