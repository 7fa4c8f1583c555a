"""Everything that is known about one scenario."""

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from vaxgui.planning.plan import Plan
from vaxgui.report.forecast import Forecast, forecast_of
from vaxgui.scenario.model import Scenario


@dataclass(frozen=True, eq=False)
class Result:
    """`scenario` is as the planner holds it, with any `progress` and `adopted`; `plan.scenario` is what was
    left to plan. Analyses are added with `dataclasses.replace` as they finish."""

    scenario: Scenario
    plan: Plan
    outcomes: Any = None
    comparison: Any = None
    what_ifs: Any = ()
    marginal: Any = None
    tightness: Any = None

    @cached_property
    def forecast(self) -> Forecast:
        return forecast_of(self.plan)

    @cached_property
    def dates(self) -> tuple[dt.date, ...]:
        """The first day of each of the plan's T′ periods."""
        planned = self.plan.scenario
        return tuple(planned.date_of(period) for period in range(planned.periods))

    @property
    def name(self) -> str:
        return self.scenario.name.strip() or "Vaccination plan"

    @property
    def date_title(self) -> str:
        return "Date" if self.scenario.period == "day" else "Week of"
