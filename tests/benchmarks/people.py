"""People who differ: the forecasts of uptake on real campaigns, and what planning by group costs in time."""

import time

from tests import by_age
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.examples import example_data
from vaxgui.scenario.validation.checks import validate

FORECASTS = ["country", "opening dates", "by", "error", "error of the split", "within the range"]
TIMES = ["example", "seconds to the fitted plan"]


def forecast_rows():
    for country in ("italy", "belgium") if by_age.present() else ():
        for hindsight, dates in ((True, "all"), (False, "past only")):
            for by, figures in by_age.backtest(country, by_age.MONDAYS, hindsight).items():
                yield [country.title(), dates, by, *(f"{figure:.0%}" for figure in figures)]


def time_rows():
    plan_for(validate(example_data("weekly-6")), "fast")
    for name in ("italy-regions", "italy-groups"):
        times = []
        for _ in range(3):
            began = time.perf_counter()
            plan_for(validate(example_data(name)), "fast")
            times.append(time.perf_counter() - began)
        yield [name, f"{sorted(times)[1]:.1f}"]
