"""The linear program with every random quantity at its mean."""

import cvxpy as cp
import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.formulation.constraints import differences
from vaxgui.planning.solving.program import Program, all_hinges


def add_certain_backlog(program: Program, queue: int, times: float = 1) -> None:
    """W_t ≥ max(0, W_{t−1} + c_t)."""
    weights = program.problem.waiting_weights
    waiting = cp.Variable(len(weights), nonneg=True)
    program.constraints.append(differences(len(weights), len(weights)) @ waiting >= program.excess(queue))
    program.costs.append(times * weights @ waiting)


def add_certain_hinges(program: Program, rows: Ints, slope: Floats, offset: Floats) -> None:
    if len(rows):
        hinges = cp.Variable(len(rows), nonneg=True)
        program.constraints.append(
            hinges >= program.hinge_means(rows, np.sign(slope), offset / np.abs(slope))
        )
        program.costs.append(np.abs(slope) @ hinges)
        program.certain_hinges = rows, slope, program.constraints[-1]


def add_expected_costs(program: Program) -> None:
    for queue in range(len(program.problem.queues)):
        add_certain_backlog(program, queue)
    add_certain_hinges(program, *all_hinges(list(program.problem.hinges))[:3])


def add_preferences(program: Program) -> None:
    """The engine can give a link's slots only to its own queues. So where one vaccine has several links, the
    mean backlog of a queue counts for more, the more of those links lie wholly below it."""
    campaign = program.problem.campaign
    ever = campaign.open_to.sum(axis=0) > 0
    highest = np.argmax(ever, axis=1)
    for queue, open_to in enumerate(ever.T):
        below = [
            np.count_nonzero(highest[links] > queue) for links in campaign.links_of if open_to[links].any()
        ]
        if times := CONSTANTS.priority_weight * max(below, default=0):
            add_certain_backlog(program, queue, times)
            program.preferences.append(program.costs.pop())
