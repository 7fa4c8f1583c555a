"""Changes to the scenario that its result suggests, each made with one press."""

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial, reduce

from vaxgui.report.bottlenecks import stretches
from vaxgui.report.result import Result
from vaxgui.scenario.generators import USUAL_RISK, with_risk
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.paths import with_value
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


def offers(result: Result) -> Iterator[Offer]:
    """The most useful first."""
    scenario = result.scenario
    if scenario.risk is None:
        yield Offer(
            tr("This plan is fixed in advance. Set a risk, and it adapts as deliveries come."),
            tr("Use {risk} risk", risk=formats.percent(USUAL_RISK)),
            tr("This also removes the second-dose reserve, which is then needless."),
            with_risk,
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
    short = [result.dates[stretch.last] for stretch in stretches(result) if stretch.cause == "supply"]
    for index, vaccine in enumerate(result.scenario.vaccines):
        if short and (last := _outlasted_promise(result.scenario, vaccine)) and (short[-1] - last).days >= 7:
            yield index


def _outlasted_promise(scenario: Scenario, vaccine: Vaccine) -> dt.date | None:
    """The date of the last promise, if first doses go on well after it and no more supply is assumed."""
    last = max((lot.date for lot in vaccine.deliveries if lot.doses), default=dt.date.min)
    end = scenario.date_of(scenario.first_dose_periods_of(vaccine))
    return last if vaccine.continues is None and last >= scenario.start and (end - last).days > 7 else None
