"""What an adaptive plan holds back, and what that leaves to chance."""

from collections.abc import Iterator

from vaxgui.report.result import Result
from vaxgui.text.formats import about, day, span
from vaxgui.text.translation import tr, trn


def safety_sentences(result: Result) -> Iterator[str]:
    plan = result.plan
    for stock in result.outcomes.safety_stocks if result.outcomes else ():
        vaccine = plan.scenario.vaccines[stock.vaccine]
        first, last = (vaccine.deliveries[stock.rows[end]].date for end in (0, -1))
        yield trn(
            "{vaccine}: {n} dose, in case the {promised} due ({dates}) fall short.",
            "{vaccine}: {n} doses, in case the {promised} due ({dates}) fall short.",
            stock.doses,
            n=about(stock.doses),
            vaccine=vaccine.name,
            promised=about(stock.promised),
            dates=day(first) if first == last else span(first, last),
        )
    if plan.firm_shortfall is not None:
        until = day(result.last_day(result.firm - 1))
        if plan.firm_shortfall < 0.5:
            yield tr("Proven: the slots until {date} lack no dose, however deliveries vary.", date=until)
            return
        most = _rounded_up(plan.firm_shortfall)
        yield trn(
            "Proven: on average the slots until {date} lack at most {n} dose, however deliveries vary "
            "within their spreads.",
            "Proven: on average the slots until {date} lack at most {n} doses, however deliveries vary "
            "within their spreads.",
            most,
            date=until,
        )


def _rounded_up(doses: float) -> int:
    """To two figures, so that the bound still holds."""
    unit = 10 ** max(0, len(str(int(doses))) - 2)
    return int(-(-doses // unit) * unit)
