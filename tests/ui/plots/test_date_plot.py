import datetime as dt
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor, QImage, QPalette, QWheelEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QHBoxLayout, QWidget

from tests.ui.keyboard import activate, press
from vaxgui.report.series import Chart, Curve
from vaxgui.ui import theme
from vaxgui.ui.plots.axes import day_number
from vaxgui.ui.plots.date_plot import DatePlot, DateRange
from vaxgui.ui.shell.appearance import choose_theme

DATES = [dt.date(2027, 3, 1) + dt.timedelta(weeks=week) for week in range(20)]
VALUES = 1000.0 * np.arange(1, 21)
CHART = Chart(
    "key",
    "Slots",
    "Doses a week",
    DATES,
    7,
    [
        Curve("First", "first", "bars", VALUES),
        Curve("Second", "second", "bars", VALUES / 2),
        Curve("Stock", "supply", "line", 3 * VALUES, 2.5 * VALUES, 3.5 * VALUES),
        Curve("Gap", "other", "line", np.full(20, np.nan)),
    ],
)


@pytest.fixture
def plots(qtbot):
    window = QWidget()
    qtbot.addWidget(window)
    layout, dates = QHBoxLayout(window), DateRange(window)
    dates.cover([CHART])
    plots = DatePlot(dates), DatePlot(dates)
    for plot in plots:
        layout.addWidget(plot)
        plot.show_chart(CHART)
    window.resize(800, 300)
    activate(qtbot, window)
    plots[0].setFocus()
    yield plots
    del window


def spot(plot, week, value=0):
    return plot.canvas.mapToParent(plot.canvas.pixel_of(day_number(DATES[week]) + 3.5, value))


def days_shown(plot):
    return plot.canvas.box.viewRange()[0]


def colour_at(plot, week, value):
    place = spot(plot, week, value)
    return plot.grab().toImage().pixelColor(place)


def test_bars_are_stacked_where_the_axes_say_also_after_a_resize(qtbot, plots):
    plot = plots[0]
    for size in ((800, 300), (1100, 520)):
        plot.window().resize(*size)
        qtbot.waitUntil(lambda size=size: plot.height() > size[1] - 40)
        seen = [colour_at(plot, 15, value) for value in (14_000, 18_000, 22_000, 26_000)]
        assert seen == [
            *(theme.colour(name, plot) for name in ("blue", "orange", "orange")),
            theme.paper(plot),
        ]
        assert plot.canvas.box.height() > plot.canvas.height() - 40


def test_hovering_reads_the_period_with_its_band_and_without_gaps(qtbot, plots):
    qtbot.mouseMove(plots[0], spot(plots[0], 2))
    qtbot.mouseMove(plots[0], spot(plots[0], 3))
    lines = ["Week of 22 Mar 2027", "First: 4,000", "Second: 2,000", "Stock: 12,000 (10,000–14,000)"]
    qtbot.waitUntil(lambda: plots[0].reading.text().splitlines() == lines)


def test_the_keyboard_reads_every_period_aloud(plots):
    press("Right", "Right")
    assert "Week of 8 Mar 2027. First: 2,000" in plots[0].accessibleDescription()
    press("End", "Right")
    assert "First: 20,000" in plots[0].reading.text()


def test_zooming_and_dragging_one_plot_moves_the_other(qtbot, plots):
    plot, other = plots
    whole, place = days_shown(other), QPointF(spot(plot, 10))
    buttons, control = Qt.MouseButton.NoButton, Qt.KeyboardModifier.ControlModifier
    turn = QWheelEvent(
        place, place, QPoint(), QPoint(0, 360), buttons, control, Qt.ScrollPhase.NoScrollPhase, False
    )
    QApplication.sendEvent(plot, turn)
    first, last = days_shown(other)
    assert [first, last] == days_shown(plot) and last - first < 60
    qtbot.mousePress(plot, Qt.MouseButton.LeftButton, pos=spot(plot, 10))
    qtbot.mouseMove(plot, spot(plot, 9))
    qtbot.mouseRelease(plot, Qt.MouseButton.LeftButton)
    assert days_shown(other)[0] == pytest.approx(first + 7, abs=0.5)
    press("0")
    assert days_shown(other) == whole


def test_the_picture_is_copied_and_saved_at_twice_the_size(plots, tmp_path, monkeypatch):
    plot = plots[0]
    press("Ctrl+C")
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "slots"), ""))
    plot.save_action.trigger()
    for image in (QApplication.clipboard().image(), QImage(str(tmp_path / "slots.png"))):
        assert image.width() == 2 * plot.canvas.width()
        assert image.pixelColor(spot(plot, 15, 8_000) * 2) == theme.colour("blue", plot)


def test_every_curve_of_a_chart_looks_different(plots):
    roles = ["first", "commitment", "expiry", "waiting", *["other"] * 8]
    curves = [Curve(str(index), role, "line", VALUES) for index, role in enumerate(roles)]
    plots[0].show_chart(replace(CHART, curves=curves))
    assert len({(key.colour, key.dash) for key in plots[0].heading.keys}) == len(roles)


def test_it_follows_a_change_to_a_dark_theme(plots):
    plot, palette = plots[0], QPalette(QColor("#333333"), QColor("#222222"))
    palette.setColor(QPalette.ColorRole.Base, QColor("#111111"))
    colour_at(plot, 15, 8_000)
    plot.window().setPalette(palette)
    assert colour_at(plot, 15, 8_000) == QColor(theme.COLOURS["blue"][1])
    assert colour_at(plot, 2, 46_000) == QColor("#111111")


def test_the_axes_stay_visible_when_the_application_changes_theme(qtbot, plots):
    def contrast():
        canvas = plots[0].canvas
        picture, paper = canvas.grab().toImage(), theme.paper(canvas).lightness()
        labels = ((x, y) for x in range(60, picture.width()) for y in range(-12, -3))
        return max(abs(picture.pixelColor(x, picture.height() + y).lightness() - paper) for x, y in labels)

    before = QApplication.palette()
    try:
        for name in ("dark", "light"):
            choose_theme(name)
            qtbot.waitUntil(lambda name=name: theme.is_dark(plots[0].canvas) == (name == "dark"))
            assert contrast() > 100
    finally:
        choose_theme("system")
        QApplication.setPalette(before)
