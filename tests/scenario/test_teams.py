import pytest

from tests.simulation.worlds import town, vaccine, week
from vaxgui.scenario.conversion import convert
from vaxgui.scenario.file import to_data
from vaxgui.scenario.generators import with_shared_capacity
from vaxgui.scenario.validation.checks import validate
from vaxgui.scenario.validation.problems import ScenarioError

ROWS = [{"from": week(0), "teams": 4}, {"from": week(1), "doses": 70}, {"from": week(2), "teams": 0}]
TEAMS = to_data(town(vaccine([500], single_dose=True))) | {"capacity": ROWS, "team_doses": 35}


def test_capacity_is_teams_times_doses_a_day_times_days():
    assert validate(TEAMS).capacity_by_period() == [700, 70, 0]
    assert validate(TEAMS | {"team_days": 7}).capacity_by_period()[0] == 980
    assert validate(TEAMS | {"period": "day"}).capacity_by_period()[0] == 140
    assert sum(validate(convert(TEAMS, "day").data).capacity_by_period()) == 770


def test_regions_share_whole_teams():
    regions = [{"name": "A", "population": 700}, {"name": "B", "population": 300}]
    shared = validate(with_shared_capacity(TEAMS | {"regions": regions}))
    assert [region.capacity[0].teams for region in shared.regions] == [3, 2]


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"team_doses": None}, "needs “Each team gives”"),
        ({"capacity": [ROWS[0] | {"doses": 5}]}, "clear one of the two"),
        ({"capacity": [{"from": week(0)}]}, "is missing"),
        ({"capacity": ROWS[2:]}, "there is no capacity"),
    ],
)
def test_a_row_must_say_how_many_doses(change, said):
    with pytest.raises(ScenarioError, match=said):
        validate(TEAMS | change)
