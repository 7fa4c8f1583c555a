import pytest

from tests.samples import sample_data
from vaxgui.scenario.fields import FIELDS, describe, field_at
from vaxgui.scenario.structure import keys_at


def leaves(path=()):
    never_typed = ("format", "version", "adopted", "saved_plan", "imports")
    keys = [key for key in keys_at(path) if key not in never_typed]
    return [leaf for key in keys for leaf in leaves((*path, key))] if keys else [path]


def test_every_key_of_the_format_has_a_label_a_unit_and_one_sentence_of_help():
    assert ("vaccines", "deliveries", "sd") in leaves()
    for path in leaves():
        field = field_at(path)
        assert field and field.label and field.unit, path
        assert field.help.endswith(".") and ". " not in field.help, path


def test_units_follow_the_period():
    assert FIELDS["capacity.doses"].unit_in("day") == "doses a day"
    assert FIELDS["reserve_periods"].unit_in("week") == "weeks"


@pytest.mark.parametrize(
    ("path", "words"),
    [
        (("vaccines", 0, "deliveries", 2, "doses"), "Vaccine A, Deliveries, row 3, Doses"),
        (("vaccines", 0, "interval", 1), "Vaccine A, Longest interval"),
        (("response_correlation", 0, 1), "Correlation between waves, row 1, column 2"),
        (("waves", 0, "responce"), "Invitation waves, row 1, responce"),
    ],
)
def test_a_place_is_described_by_its_labels(path, words):
    assert describe(path, sample_data()) == words
