"""Applies regions and vials to a pooled schedule, and says how to tighten it if that costs much."""

from dataclasses import dataclass, replace

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.mean_run import ample_future, on_means, tried
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.placing.courses import courses_of
from vaxgui.planning.placing.invitations import invited, most_wanted
from vaxgui.planning.placing.spread import spread
from vaxgui.planning.placing.supply import runnable
from vaxgui.planning.placing.vials import gathered
from vaxgui.task import Task
from vaxgui.text.translation import tr


@dataclass(frozen=True, eq=False)
class Placed:
    """`wanted` has whole people at each place, and `schedule` those of them for whom there are doses."""

    pooled: Schedule
    wanted: Schedule
    schedule: Schedule

    @property
    def loses_much(self) -> bool:
        return self.schedule.protection < (1 - CONSTANTS.tolerated_loss) * self.pooled.protection

    def tied_up(self, task: Task) -> Floats:
        """Vaccine × period: the usable doses left idle or lost in packs and vials, if the centre never ran
        short."""
        campaign = self.wanted.campaign
        ample = tried(self.wanted, ample_future(campaign), task)
        idle = (ample.stock[:-1] + np.cumsum(ample.expired[:-1] + ample.drawn - ample.used, axis=2)).sum(
            axis=0
        )
        idle = np.minimum(np.maximum.accumulate(idle, axis=1), np.cumsum(ample.drawn.sum(axis=0), axis=1))
        return np.asarray(np.diff(idle, prepend=0) * [[vaccine.usable] for vaccine in campaign.vaccines])

    def ceiling(self) -> Floats:
        """A cap by period for solving again: the workload that the places could take, where that is well
        below the pooled one."""
        found, planned = self.wanted.workload.sum(axis=0), self.pooled.workload[0]
        return np.where(found < (1 - CONSTANTS.tolerated_loss) * planned, found, np.inf)


def place(campaign: Campaign, pooled: Schedule, owed: Floats, task: Task) -> Placed:
    """`owed` are the slots for second doses owed, as place × link × period."""
    if not campaign.is_placed:
        schedule = replace(pooled, campaign=campaign)
        return Placed(pooled, schedule, schedule)
    task.progress(0, tr("Sharing out the plan"))
    courses = courses_of(campaign, pooled)
    people = courses.planned[None]
    if campaign.regions:
        from vaxgui.planning.placing.program import SplitProgram, classes_for  # loads SciPy and HiGHS

        classes, most = classes_for(campaign, courses), most_wanted(campaign, pooled)
        shares = SplitProgram(courses, pooled, classes, owed).solve(task)
        people = spread(courses, classes, shares, owed, most)
    wanted = courses.schedule(gathered(courses, people, owed), owed)
    return Placed(pooled, wanted, with_invitations(runnable(wanted, task), pooled.invitations[0]))


def with_invitations(schedule: Schedule, planned: Floats) -> Schedule:
    shared = replace(schedule, invitations=invited(schedule, planned))
    on_means(shared, known=on_means(schedule))
    return shared
