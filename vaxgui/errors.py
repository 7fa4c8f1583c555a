"""The failures that a user can understand and mend."""


class VaxguiError(Exception):
    """A failure whose message is fit to show as it is."""


class InputError(VaxguiError):
    """Input that is broken, ambiguous, contradictory or past a limit."""


class SaveError(VaxguiError):
    """A file could not be written. Any older file of that name is whole."""


class SolverError(VaxguiError):
    """The solver found no plan for a valid scenario."""


class NeedsPreview(InputError):
    """Pasted cells are not simply a table's rows. Import can ask about them, or convert them."""
