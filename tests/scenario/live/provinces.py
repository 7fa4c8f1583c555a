"""A small province with a published plan, whose figures can be followed by hand."""

import datetime as dt

START = dt.date(2027, 3, 1)


def on(day):
    return (START + dt.timedelta(day)).isoformat()


def province(**changes):
    """Each district gives 1,000 doses a week. Shipments to Far take a week."""
    regions = [
        {
            "name": name,
            "population": 10_000,
            "capacity": [{"from": on(0), "doses": 1000}],
            "lead_periods": lead,
        }
        for name, lead in (("Hill", 0), ("Río Alto", 0), ("Far", 1))
    ]
    deliveries = [{"date": on(-3), "doses": 20_000, "expires": on(150)}, {"date": on(14), "doses": 10_000}]
    return {
        "format": "vaxplan",
        "version": 1,
        "start": on(0),
        "period": "week",
        "first_dose_periods": 8,
        "population": 30_000,
        "waves": [{"date": on(0), "response": 1}],
        "booking_curve": {"shares": [1]},
        "vaccines": [{"name": "Alfavax", "interval": [4, 4], "deliveries": deliveries}],
        "regions": regions,
    } | changes


def published(data):
    from vaxgui.planning.planner import plan_for
    from vaxgui.planning.publishing import records
    from vaxgui.scenario.validation.checks import validate

    scenario = validate(data)
    return data | {"adopted": records.published(scenario, plan_for(scenario, "fast"))}
