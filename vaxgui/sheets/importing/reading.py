"""From a file's cells to figures: lay out, propose, apply, audit, and ask about all that is left open."""

import datetime as dt
from dataclasses import replace

from vaxgui.errors import InputError
from vaxgui.scenario.mapping import Mapping
from vaxgui.sheets.importing.editing import edited, resolved
from vaxgui.sheets.importing.proposal.propose import propose
from vaxgui.sheets.importing.proposal.sheet_choice import chosen_table
from vaxgui.sheets.importing.source.cells import Source
from vaxgui.sheets.importing.state import ImportedFigure, Reading, Wanted
from vaxgui.task import Task
from vaxgui.text.formats import count, day
from vaxgui.text.questions import Ambiguous, Answer
from vaxgui.text.translation import tr

_MOST_DOSES_EACH = 10
_MOST_QUESTIONS = 8
# Each answer's total costs a reading or more, of this many rows at least. Large tables get few.
_ROWS_FOR_TRIALS, _ROWS_OF_A_TRIAL = 600_000, 20_000


def read_figures(
    source: Source, wanted: Wanted, mapping: Mapping | None = None, task: Task | None = None
) -> Reading:
    task = task or Task()
    reading = attempt(source, wanted, mapping or Mapping(), task)
    if isinstance(reading.problem, Ambiguous):
        reading.questions = _Trials(source, reading, task.silent()).questions()
    return reading


def attempt(source: Source, wanted: Wanted, mapping: Mapping, task: Task) -> Reading:
    """As far as the first question."""
    reading = Reading(wanted, mapping, notes=list(source.notes))
    try:
        figures = _read(source, reading, task)
        if reading.open:
            raise next(iter(reading.open.values()))
        reading.figures = _believable(figures, reading)
    except InputError as problem:
        # What the audit finds may come of a column that is still open, so that is asked about first.
        first = next(iter(reading.open.values()), problem) if isinstance(problem, Ambiguous) else problem
        reading.problem = first.with_traceback(None)
        rising = isinstance(first, Ambiguous) and first.choice == "cumulative"
        if rising and not wanted.growing and _others_fall(source, reading, task):
            return attempt(source, replace(wanted, growing=True), mapping, task)
    return reading


def _others_fall(source: Source, reading: Reading, task: Task) -> bool:
    """Whether the filter picks one of many places, whose figures as a whole are plainly no running totals."""
    stated = reading.stated
    keep = {name: () if len(reading.table.column(name).names) > 5 else x for name, x in stated.keep.items()}
    return keep != stated.keep and attempt(source, reading.wanted, edited(stated, "keep", keep), task).uneven


def _read(source: Source, reading: Reading, task: Task) -> list[ImportedFigure]:
    from vaxgui.sheets.importing.audit.audit import audited_figures  # pandas is slow to import

    table = chosen_table(source, reading, task)
    reading.table = replace(table, columns=list(table.columns))
    if not table.row_numbers:
        raise InputError(tr("There are no rows below the header."))
    reading.stated = resolved(reading.stated, table)
    task.progress(0.2)
    propose(reading, task)
    if any(own in reading.open for own in reading.columns("figure")):
        return []
    task.progress(0.5)
    return audited_figures(reading, task)


def _believable(figures: list[ImportedFigure], reading: Reading) -> list[ImportedFigure]:
    """Those within the dates that are wanted, if the scenario makes their total believable."""
    wanted = reading.wanted
    since, until = wanted.since or dt.date.min, wanted.until or dt.date.max
    if not (kept := [figure for figure in figures if since <= figure.date <= until]):
        span = {"first": day(figures[0].date), "last": day(figures[-1].date)}
        raise InputError(tr("Nothing lies within those dates. The file runs from {first} to {last}.", **span))
    total, people = sum(figure.doses for figure in kept), wanted.population
    if people and total > _MOST_DOSES_EACH * people and "total" not in reading.stated.confirmed:
        text = tr(
            "The figures add up to {total}, for a population of {population}. Are they running totals, or "
            "for a larger area, or do some rows count the same doses again?",
            total=count(total),
            population=count(people),
        )
        answers = [Answer(tr("Running totals"), "cumulative", True)] * (not reading.mapping.cumulative)
        raise Ambiguous(text, "confirm", [*answers, Answer(tr("The total is right"), "confirm", "total")])
    return kept


class _Trials:
    """Tries answers out. The first answer to a question stands in, to find the questions behind it and the
    total of each answer to another."""

    def __init__(self, source: Source, reading: Reading, task: Task) -> None:
        self._source, self._reading, self._task = source, reading, task
        self._tried: dict[str, Reading] = {}
        cells = len(reading.table.row_numbers) * max(1, len(reading.columns("figure")))
        self._left = _ROWS_FOR_TRIALS // max(cells, _ROWS_OF_A_TRIAL)

    def questions(self) -> list[Ambiguous]:
        found, _ = self._follow(self._reading)
        return [self._with_totals(question, mapping) for question, mapping in found]

    def _follow(self, reading: Reading) -> tuple[list[tuple[Ambiguous, Mapping]], Reading]:
        """Each question on the way, with the mapping that raised it, and where the way ends."""
        found: dict[str, tuple[Ambiguous, Mapping]] = {}
        for _ in range(_MOST_QUESTIONS):
            if not isinstance(question := reading.problem, Ambiguous):
                break
            for own in (question, *reading.open.values()):
                found.setdefault(str(own), (own, reading.stated))
            if not question.answers or self._left <= 0:
                break
            reading = self._answered(reading.stated, question.answers[0])
        return list(found.values()), reading

    def _answered(self, mapping: Mapping, answer: Answer) -> Reading:
        mapping = edited(mapping, answer.choice, answer.value)
        if (key := mapping.model_dump_json()) not in self._tried:
            self._left -= 1
            self._tried[key] = attempt(self._source, self._reading.wanted, mapping, self._task)
        return self._tried[key]

    def _with_totals(self, question: Ambiguous, mapping: Mapping) -> Ambiguous:
        answers = []
        for answer in question.answers:
            end = self._follow(self._answered(mapping, answer))[1] if self._left > 0 else None
            answers.append(answer._replace(total=end.total if end and not end.problem else None))
        return Ambiguous(str(question), question.choice, answers)
