"""The linear program with every random quantity at its mean."""

import cvxpy as cp
import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.formulation.constraints import differences
from vaxgui.planning.solving.program import Program, all_hinges


def add_certain_backlog(program: Program) -> None:
    """W_t ≥ max(0, W_{t−1} + c_t)."""
    weights = program.problem.waiting_weights
    waiting = cp.Variable(len(weights), nonneg=True)
    program.constraints.append(differences(len(weights), len(weights)) @ waiting >= program.excess())
    program.costs.append(weights @ waiting)


def add_certain_hinges(program: Program, rows: Ints, slope: Floats, offset: Floats) -> None:
    if len(rows):
        hinges = cp.Variable(len(rows), nonneg=True)
        program.constraints.append(
            hinges >= program.hinge_means(rows, np.sign(slope), offset / np.abs(slope))
        )
        program.costs.append(np.abs(slope) @ hinges)
        program.certain_hinges = rows, slope, program.constraints[-1]


def add_expected_costs(program: Program) -> None:
    add_certain_backlog(program)
    add_certain_hinges(program, *all_hinges(list(program.problem.hinges))[:3])
