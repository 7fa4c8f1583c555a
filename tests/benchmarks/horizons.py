"""Daily scenarios of any length, made by repeating the half-year one."""

import datetime as dt

from tests.samples import sample_data
from vaxgui.scenario.validation.checks import validate


def daily_scenario(days, waves=None, vaccines=1):
    """By default a wave every 14 days, as in daily-182. The vaccines share the same total supply."""
    data = sample_data("daily-182")
    start = dt.date.fromisoformat(data["start"])
    waves = waves or days // 14 - 1

    def date(day):
        return (start + dt.timedelta(days=day)).isoformat()

    pattern = data["vaccines"][0]
    lots = [pattern["deliveries"][week and 1 + (week - 1) % 26] for week in range((days + 25) // 7 + 1)]
    deliveries = [
        lot
        | {"date": date(7 * week), "expires": date(7 * week + 55)}
        | {"doses": lot["doses"] // vaccines, "sd": lot["sd"] // vaccines}
        for week, lot in enumerate(lots)
    ]
    return validate(
        data
        | {
            "first_dose_periods": days,
            "population": data["population"] * days // 182,
            "waves": [
                {
                    "date": date(wave * (days - 14) // waves),
                    "response": 0.85 - 0.15 * wave / waves,
                    "response_sd": 0.08,
                }
                for wave in range(waves)
            ],
            "vaccines": [
                pattern | {"name": f"Vaccine {i + 1}", "deliveries": deliveries} for i in range(vaccines)
            ],
        }
    )
