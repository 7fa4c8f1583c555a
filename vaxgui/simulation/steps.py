"""Sharing a task out among the steps of a piece of work."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

from vaxgui.task import Task

Item = TypeVar("Item")


class Silent(Task):
    """Stops with its parent, but leaves the parent's progress alone."""

    def __init__(self, parent: Task) -> None:
        super().__init__()
        self._stop = parent._stop


def each(items: Sequence[Item], task: Task, text: str = "") -> Iterator[tuple[Item, Task]]:
    """Each item, with a task for its share of the work."""
    for number, item in enumerate(items):
        yield item, task.step(number / len(items), (number + 1) / len(items), text)
