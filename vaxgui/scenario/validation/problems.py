"""A fault in a scenario, and where it is."""

from collections.abc import Iterable
from dataclasses import dataclass

from vaxgui.errors import InputError
from vaxgui.scenario.paths import Place as Place
from vaxgui.scenario.paths import position_name
from vaxgui.text.translation import tr


@dataclass(frozen=True)
class Problem:
    """`path` leads through the file's keys and rows (from 0) to the value at fault."""

    path: Place
    message: str

    @property
    def place(self) -> str:
        return ", ".join(map(_step_name, ("", *self.path), self.path))

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.path else self.message


def _step_name(before: str | int, step: str | int) -> str:
    if isinstance(step, str):
        return step[:60].encode(errors="replace").decode() or '""'
    if before == "interval" and step < 2:
        return tr("longest") if step else tr("shortest")
    return position_name(before, step)


class ScenarioError(InputError):
    """A scenario that cannot be read or planned, with every problem found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))
