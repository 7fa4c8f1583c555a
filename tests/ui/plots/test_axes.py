import datetime as dt

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from vaxgui.ui.plots.axes import date_ticks, day_number, number_ticks

any_fixture = settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=200)


def labels(ticks):
    return [text for _, text in ticks]


def test_dates_are_mondays_or_first_days_and_january_names_the_year():
    def between(first, last):
        return labels(date_ticks(day_number(dt.date(*first)), day_number(dt.date(*last)), 5))

    assert between((2027, 3, 3), (2027, 3, 25)) == ["8 Mar", "15 Mar", "22 Mar"]
    assert between((2026, 11, 15), (2027, 3, 1)) == ["1 Dec", "Jan 2027", "1 Feb", "1 Mar"]


def test_people_are_whole_and_large_numbers_are_short():
    assert labels(number_ticks(0, 2.1, 8, whole=True)) == ["0", "1", "2"]
    assert labels(number_ticks(0, 1.2e9, 3, whole=True)) == ["0", "0.5 bn", "1.0 bn"]
    assert labels(number_ticks(0, 0.011, 3, whole=False, percent=True)) == ["0.0%", "0.5%", "1.0%"]


@any_fixture
@given(st.integers(712_000, 800_000), st.integers(1, 60_000), st.integers(2, 14))
def test_date_ticks_fit_their_room_and_their_range(first, days, room):
    ticks = date_ticks(first, first + days, room)
    assert len(ticks) <= room and all(first <= day <= first + days for day, _ in ticks)


@any_fixture
@given(st.floats(0, 1e11), st.floats(1e-3, 1), st.integers(2, 10))
def test_number_ticks_can_be_told_apart(low, spread, room):
    ticks = number_ticks(low, low + spread * max(low, 1), room, whole=False)
    assert len(set(labels(ticks))) == len(ticks) <= room + 1
