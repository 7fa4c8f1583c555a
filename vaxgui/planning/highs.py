"""Running HiGHS in a way that can be stopped."""

import highspy

from vaxgui.task import Task


def run_highs(model: highspy.HighsLp, task: Task, **options: float | str) -> highspy.Highs:
    """The solver after its run. It keeps to one thread, since more can deadlock on Windows."""
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "threads": 1, **options}.items():
        solver.setOptionValue(name, value)
    solver.passModel(model)
    for event in (solver.cbSimplexInterrupt, solver.cbIpmInterrupt, solver.cbMipInterrupt):
        event.subscribe(lambda call: call.interrupt(task.stopped))
    if solver.run() == highspy.HighsStatus.kError:
        # A script that ran HiGHS before us has fixed the number of threads, and any other is refused.
        solver.setOptionValue("threads", 0)
        solver.run()
    task.raise_if_stopped()
    return solver
