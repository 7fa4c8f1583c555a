"""The marks in numbers. Both `formats` and the plurals of `translation` write with them."""

_marks: dict[int, str] = {}


def use_marks(group: str, decimal: str) -> None:
    _marks.update({ord(","): group, ord("."): decimal})


def with_marks(figure: str) -> str:
    """From Python's 1,234.5."""
    return figure.translate(_marks)
