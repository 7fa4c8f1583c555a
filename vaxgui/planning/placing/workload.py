"""The limit on workload change, kept in a schedule whose people have been moved or cut."""

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.ledger.sharing import in_proportion
from vaxgui.task import Task


def too_abrupt(campaign: Campaign, workload: Floats) -> list[int]:
    """The periods whose workload differs by more than the limit from that of the working period before."""
    limit, working = campaign.max_workload_change, np.flatnonzero(campaign.working)
    return [] if limit is None else list(working[1:][np.abs(np.diff(workload[working])) > limit])


def envelope(campaign: Campaign, workload: Floats) -> Floats:
    """The highest workload that keeps the limit on change and is nowhere above this one, W:

    min over s of W_s + limit × |t − s|, counting working periods only.
    """
    steps, lowered = np.cumsum(campaign.working), workload.copy()
    reach = workload + (campaign.max_workload_change or 0) * np.abs(np.subtract.outer(steps, steps))
    lowered[campaign.working] = reach[np.ix_(campaign.working, campaign.working)].min(axis=1)
    return lowered


def within_workload_change(schedule: Schedule, movable: Flags, task: Task) -> Schedule:
    """With the fewest people taken off the `movable` courses. It is the same schedule if no cut can help."""
    campaign, (first, _, second) = schedule.campaign, schedule.courses.T
    if not too_abrupt(campaign, schedule.workload.sum(axis=0)) or not movable.any():
        return schedule
    from scipy import sparse  # the window opens without SciPy and HiGHS

    from vaxgui.planning.formulation.constraints import Constraint, changes_within
    from vaxgui.planning.rounding.integer_repair import nearest_whole

    each = sparse.eye_array(campaign.periods, format="csr")
    workload = each[:, first] + each[:, second].multiply(second != NONE)
    people = schedule.people.sum(axis=0)
    constraints = {
        "change": changes_within(campaign, sparse.csr_array(workload), schedule.owed.sum(axis=(0, 1))),
        "cuts only": Constraint(sparse.eye_array(len(people), format="csr"), people * ~movable, people),
    }
    kept = nearest_whole(people.astype(np.int64), constraints, task, 1, {"change": 1e3}, gap=1e-4)
    return (
        schedule
        if (kept == people).all()
        else schedule.with_people(in_proportion(kept.astype(float), schedule.people))
    )
