"""What is wanted of a table, and what reading it has found so far."""

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from vaxgui.errors import InputError
from vaxgui.scenario.mapping import Label, Mapping, Measure, Role
from vaxgui.sheets.importing.source.cells import SourceSheet
from vaxgui.sheets.importing.table import Flags, SourceColumn, SourceTable
from vaxgui.text.habits import Habits
from vaxgui.text.questions import Ambiguous, Note, rows
from vaxgui.text.translation import tr


@dataclass(frozen=True)
class Wanted:
    """Figures stay apart by date and vaccine, and by the roles in `by` where the table has them. It must have
    those that it `needs`. The names, `population` and `campaign` (its first and last day) are the scenario's.
    Where supply is known to be `growing`, a short rise raises no question. Pasted cells may be taken to
    follow the planner's own `habits`."""

    measure: Measure = "any"
    by: tuple[Role, ...] = ()
    needs: tuple[Role, ...] = ()
    vaccines: tuple[str, ...] = ()
    single_dose: tuple[str, ...] = ()
    regions: tuple[str, ...] = ()
    only_those_regions: bool = False
    groups: tuple[str, ...] = ()
    population: float | None = None
    campaign: tuple[dt.date, dt.date] | None = None
    since: dt.date | None = None
    until: dt.date | None = None
    growing: bool = False
    today: dt.date | None = None
    habits: Habits | None = None

    @property
    def is_level(self) -> bool:
        """A count on one day, which needs no date and is never a running total."""
        return self.measure in ("population", "stock")


class ImportedFigure(NamedTuple):
    """A name is "" where the file has none. Without a date, it is `date.min`."""

    date: dt.date
    vaccine: str
    doses: int
    expires: dt.date | None = None
    region: str = ""
    dose: str = ""
    group: str = ""
    lot: str = ""


@dataclass(eq=False)
class Hints:
    """What the table's words suggest, for the stages that know only arithmetic. `stages` ranks a column's
    values from delivered (0) to planned. A `balance` falls by the `outflows`."""

    running: bool = False
    perhaps_running: bool = False
    per_period: bool = False
    yearly: bool = False
    moving_week: bool = False
    closing: bool = False
    weeks: bool = False
    seasons: list[SourceColumn] = field(default_factory=list)
    stages: dict[SourceColumn, dict[str, int]] = field(default_factory=dict)
    balances: list[SourceColumn] = field(default_factory=list)
    outflows: list[SourceColumn] = field(default_factory=list)
    products: set[str] = field(default_factory=set)


@dataclass(eq=False)
class Reading:
    """`stated` is what the planner has said, and `mapping` that with the proposals. `open` has the question
    on each column that neither explains. `kept` marks the rows that `keep` admits, `passed` those that `drop`
    leaves of them, and `counted` those of them that are no totals.

    With a `problem` there are no figures. If it is a question, it is the first of `questions`. `uneven`
    figures often fall far."""

    wanted: Wanted
    stated: Mapping
    mapping: Mapping = field(default_factory=Mapping)
    table: SourceTable = field(default_factory=lambda: SourceTable(SourceSheet("", []), 0, False, [], [], []))
    open: dict[SourceColumn, Ambiguous] = field(default_factory=dict)
    hints: Hints = field(default_factory=Hints)
    kept: Flags = field(default_factory=lambda: np.zeros(0, bool))
    passed: Flags = field(default_factory=lambda: np.zeros(0, bool))
    counted: Flags = field(default_factory=lambda: np.zeros(0, bool))
    uneven: bool = False
    figures: list[ImportedFigure] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    problem: InputError | None = None
    questions: list[Ambiguous] = field(default_factory=list)

    @property
    def total(self) -> int:
        return sum(figure.doses for figure in self.figures)

    def columns(self, *roles: Role | None) -> list[SourceColumn]:
        """None is for those that have no role yet."""
        return [column for column in self.table.columns if self.mapping.roles.get(column.name) in roles]

    def column(self, role: Role) -> SourceColumn | None:
        return next(iter(self.columns(role)), None)

    def assign(self, role: Role, *columns: SourceColumn) -> None:
        self.mapping.roles.update({column.name: role for column in columns})

    def part(self, column: SourceColumn) -> Label:
        return self.mapping.parts.get(column.name, Label())

    def is_settled(self, column: SourceColumn) -> bool:
        """Whether the planner has said which of its values count."""
        return column.name in self.stated.keep

    def change(self, **choices: object) -> None:
        self.mapping = self.mapping.model_copy(update=choices)

    def note(self, text: str, choice: str = "") -> None:
        if Note(text, choice) not in self.notes:
            self.notes.append(Note(text, choice))

    def rows(self, places: Iterable[int]) -> str:
        return rows([self.table.row_numbers[place] for place in places])

    def at(self, place: int, text: str) -> str:
        return tr("Row {row}: {text}", row=self.table.row_numbers[place], text=text)

    def note_rows(self, text: str, places: Iterable[int], choice: str = "") -> None:
        """If there are any. `text` is marked for translation, and has a place for {rows}."""
        if places := list(places):
            self.note(tr(text, rows=self.rows(places)), choice)
