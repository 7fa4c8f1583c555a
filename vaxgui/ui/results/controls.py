"""The small controls above a page, each with an accessible name."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QComboBox, QDoubleSpinBox, QLabel, QWidget

from vaxgui.ui.widgets.labels import label
from vaxgui.ui.widgets.messages import tell


def choice(name: str, on_change: Callable[[], object] | None = None) -> QComboBox:
    made = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
    made.setMaximumWidth(270)
    made.setAccessibleName(name)
    made.setMinimumWidth(70)
    if on_change:
        made.currentIndexChanged.connect(lambda _: on_change())
    return made


def offer(combo: QComboBox, choices: Mapping[str, str]) -> None:
    """Change the choices quietly, keeping the chosen one if it is still there. `currentData` is its key."""
    wanted = [*choices, *choices.values()]
    if combo.property("choices") == wanted:
        return
    chosen = combo.currentData()
    combo.blockSignals(True)
    combo.clear()
    for key, text in choices.items():
        combo.addItem(text, key)
    combo.setCurrentIndex(max(0, combo.findData(chosen)))
    combo.blockSignals(False)
    combo.setProperty("choices", wanted)


def amount(
    name: str, value: float, low: float, high: float, suffix: str, decimals: int = 0
) -> QDoubleSpinBox:
    made = QDoubleSpinBox(decimals=decimals, minimum=low, maximum=high, suffix=suffix)
    made.setValue(value)
    made.setAccessibleName(name)
    made.setCorrectionMode(QDoubleSpinBox.CorrectionMode.CorrectToNearestValue)
    return made


def telling(parent: QWidget, headline: str) -> Callable[[str | None], None]:
    """For an activity's failure: a message box, unless it was only stopped."""

    def failed(message: str | None) -> None:
        if message:
            tell(parent, headline, message)

    return failed


def labelled(text: str, control: QWidget) -> tuple[QLabel, QWidget]:
    made = label(text)
    made.setBuddy(control)
    return made, control
