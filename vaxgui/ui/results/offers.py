"""Changes to the scenario that its result suggests, each made with one press."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial, reduce

from vaxgui.report.period import causes
from vaxgui.report.result import Result
from vaxgui.scenario.file import to_data
from vaxgui.scenario.generators import USUAL_LET_DOWN, with_let_down
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.paths import with_value
from vaxgui.simulation.questions.changes import CHANGED_KEYS
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data

USUAL_CONTINUATION = 0.8


@dataclass(frozen=True)
class Offer:
    text: str
    button: str
    help: str
    change: Callable[[Data], Data]


def becoming(before: Scenario, after: Scenario) -> Callable[[Data], Data]:
    """An answer's change. The rest of the planner's data stays as it was typed."""
    old, new = to_data(before), to_data(after)
    changed = {key: new[key] for key in CHANGED_KEYS if new.get(key) != old.get(key)}
    return lambda data: data | changed


def offers(result: Result) -> Iterator[Offer]:
    """The most useful first."""
    scenario = result.scenario
    if scenario.let_down is None:
        yield Offer(
            tr("This risk assumes that deliveries vary a little each time. It does not hold if some fail.")
            if scenario.risk
            else tr(
                "This plan is fixed in advance. Accept a share let down, and it adapts as deliveries come."
            ),
            tr("Let down at most {share}", share=formats.percent(USUAL_LET_DOWN)),
            tr("This replaces any risk and any second-dose reserve."),
            with_let_down,
        )
    if ended := list(_out_of_promises(result)):
        yield Offer(
            tr(
                "Deliveries of {vaccines} end while people still wait. Will more come?",
                vaccines=formats.listed([scenario.vaccines[index].name for index in ended]),
            ),
            tr("Assume {share} of the recent rate", share=formats.percent(USUAL_CONTINUATION)),
            tr("Assume that weekly deliveries go on, at this share of the last four weeks' rate."),
            partial(reduce, _continued, ended),
        )


def _continued(data: Data, vaccine: int) -> Data:
    changed: Data = with_value(data, ("vaccines", vaccine, "continues"), USUAL_CONTINUATION)
    return changed


def _out_of_promises(result: Result) -> Iterator[int]:
    """The vaccines of which more would help: supply holds the campaign back after their last promise."""
    short = [result.dates[period] for period, cause in enumerate(causes(result)) if cause == "supply"]
    for index, vaccine in enumerate(result.scenario.vaccines):
        if short and (last := _outlasted_promise(result.scenario, vaccine)) and (short[-1] - last).days >= 7:
            yield index


def _outlasted_promise(scenario: Scenario, vaccine: Vaccine) -> dt.date | None:
    """The date of the last promise, if first doses go on well after it and no more supply is assumed."""
    last = max((lot.date for lot in vaccine.deliveries if lot.doses), default=dt.date.min)
    end = scenario.date_of(scenario.first_dose_periods_of(vaccine))
    return last if vaccine.continues is None and last >= scenario.start and (end - last).days > 7 else None
