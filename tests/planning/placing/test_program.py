import numpy as np
import pytest

from tests.planning.placing.cases import country, region
from tests.simulation.worlds import vaccine
from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.merging import pooled
from vaxgui.campaign.model import NONE
from vaxgui.campaign.schedule import Schedule
from vaxgui.errors import SolverError
from vaxgui.planning.placing.courses import courses_of
from vaxgui.planning.placing.linear import LinearProgram
from vaxgui.planning.placing.program import SplitProgram
from vaxgui.task import Task


def test_a_program_without_a_solution_is_an_error():
    program = LinearProgram()
    program.add(program.rows(lower=np.array([2.0])), program.columns(np.ones(1)))
    with pytest.raises(SolverError):
        program.solve(Task())


@pytest.mark.parametrize(
    ("more", "second", "people"), [({"single_dose": True}, NONE, 800), ({"drop_out": 0.4}, 2, 500)]
)
def test_the_split_draws_wastage_and_second_doses_from_the_stock(more, second, people):
    regions = [region(name, 1000, 1000) for name in ("North", "South")]
    campaign = compiled(country(regions, vaccine([1000], wastage=0.2, **more)))
    too_many = Schedule.of(pooled(campaign), [((0, 0, second), np.array([2000]))])
    too_many.invitations[:] = 2000
    program = SplitProgram(courses_of(campaign, too_many), too_many, np.arange(2), campaign.owed)
    assert program.solve(Task()).sum(axis=1) == pytest.approx([people / 2] * 2)
