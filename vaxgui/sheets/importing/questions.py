from vaxgui.text.questions import Ambiguous, names

__all__ = ["Ambiguous", "names"]
