"""Each remedy as a planner would type it into a random campaign's plain data."""

from tests.campaigns import more_capacity, with_vaccines
from tests.simulation.worlds import week
from vaxgui.scenario.validation.checks import validate
from vaxgui.simulation.questions.prospect import prospect_of
from vaxgui.task import Task


def _doses(data):
    lot = {"date": week(0), "doses": data["population"]}
    return with_vaccines(data, lambda vaccine: {"deliveries": [*vaccine["deliveries"], lot]})


def _capacity(data):
    regions = [region | {"storage": None} for region in data.get("regions", [])]
    return more_capacity(data | {"regions": regions}, 3)


def _uptake(data):
    waves = [wave | {"response": 1, "response_sd": 0} for wave in data["waves"]]
    return with_vaccines(data, lambda _: {"drop_out": 0}) | {"waves": waves}


REMEDIES = {
    "supply": _doses,
    "capacity": _capacity,
    "uptake": _uptake,
    "lead": lambda data: data | {"regions": [own | {"lead_periods": 0} for own in data.get("regions", [])]},
    "end": lambda data: data | {"first_dose_periods": data["first_dose_periods"] * 3 // 2},
}


def share_of(data, date):
    return prospect_of(validate(data), Task()).share_by(date)


def gains(data, date):
    """In the share fully vaccinated by then."""
    now = share_of(data, date)
    found = {name: share_of(change(data), date) - now for name, change in REMEDIES.items()}
    return found | {"both": share_of(_doses(_capacity(data)), date) - now}
