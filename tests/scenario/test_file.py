import math
import re
from pathlib import Path

import pytest

from tests.samples import SCENARIOS, sample, sample_data
from tests.scenario.test_frozen import FROZEN, known_keys
from vaxgui.errors import SaveError
from vaxgui.scenario import limits
from vaxgui.scenario.file import load, read_data, save, write_data
from vaxgui.scenario.validation.problems import ScenarioError

TEXT = (SCENARIOS / "weekly-6.vaxplan").read_text(encoding="utf-8").replace("one town", "Liège")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.vaxplan"


def refusal(path, content):
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    with pytest.raises(ScenarioError) as raised:
        load(path)
    return str(raised.value)


@pytest.mark.parametrize(
    "source", sorted([*SCENARIOS.glob("*.vaxplan"), *FROZEN.glob("*.vaxplan")]), ids=lambda path: path.stem
)
def test_saving_gives_the_same_tidy_file(source, path):
    save(load(source), path)
    if plan := read_data(source).get("saved_plan"):  # only the window saves the plan on screen
        write_data(read_data(path) | {"saved_plan": plan}, path)
    assert path.read_text(encoding="utf-8") == source.read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_windows_saves_them(encoding, newline, path):
    path.write_bytes(TEXT.replace("\n", newline).encode(encoding))
    assert load(path) == sample(name="Six weeks, Liège")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_file_cut_anywhere_says_so(encoding, path):
    content = TEXT.rstrip().encode(encoding)
    for length in [*range(5, 200), *range(200, len(content), 7)]:
        assert "cut short" in refusal(path, content[:length]), length


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (TEXT.encode("cp1252"), "line 4: the letter after"),
        (b"\x89PNG\r\n\x1a\n", "not text"),
        (b"PK\x03\x04", "workbook"),
        ("date,doses\n", "not a vaxgui scenario"),
        ("[1, 2]", "not a vaxgui scenario"),
        ('{"name": "package.json"}', "not a vaxgui scenario"),
        ("[" * 100_000, "nested"),
        (TEXT.replace("34100", "[" * 50 + "]" * 50), "nested"),
        (TEXT.replace("34100", "9" * 5000), "digits"),
        (TEXT.replace("34100", "34,100"), "line 8, column 19, at “100,”: write numbers without commas"),
        (TEXT.replace("34100,", "34100"), "line 9, column 2"),
        (TEXT.replace("0.45}", "0.45},"), "remove the comma"),
        (TEXT.replace('"week"', "“week”"), "straight double quotes"),
        (TEXT + TEXT, "more after"),
        (TEXT.replace("11200", "NaN"), "deliveries, row 2, doses: must be a number, not “NaN”"),
        (TEXT.replace("11200", "1e999"), "deliveries, row 2, doses: must be an ordinary number"),
        (TEXT.replace('"version": 1', '"version": 2'), "Install a newer vaxgui"),
    ],
    ids=range(18),
)
def test_a_broken_file_says_why(content, words, path):
    assert words in refusal(path, content)


def test_a_repeated_key_is_listed_with_the_other_problems(path):
    text = TEXT.replace('"sd": 2800', '"sd": 2800, "sd": 1').replace("34100", "-1")
    assert refusal(path, text).splitlines() == [
        "vaccines, row 1, deliveries, row 2, sd: is given more than once",
        "population: must be 1 or more, not -1",
    ]


def test_files_past_the_limit_are_neither_read_nor_written(path, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    assert "larger than the limit" in refusal(path, TEXT)
    with pytest.raises(SaveError, match="would not open again"):
        write_data(sample_data(), path)
    assert path.read_text(encoding="utf-8") == TEXT


def test_a_missing_file_or_a_folder(tmp_path):
    with pytest.raises(ScenarioError, match="could not be read"):
        read_data(tmp_path / "absent")
    with pytest.raises(ScenarioError, match="folder"):
        read_data(tmp_path)


def test_unfinished_work_comes_back(path):
    data = sample_data() | {
        "population": "about 5\ud800",
        "waves": [{}, None, {"date": "soon"}],
        "odd": [[1], 2],
    }
    del data["start"]
    write_data(data | {"reserve_periods": math.nan}, path)
    assert read_data(path) == data | {"reserve_periods": "NaN"}


def test_the_manual_names_every_key_and_its_example_is_sound(path):
    manual = (Path(__file__).parents[2] / "docs" / "file-format.md").read_text(encoding="utf-8")
    assert [key for key in known_keys() if f"`{key[-1]}`" not in manual] == []
    path.write_text(re.search(r"```json\n(.*?)```", manual, re.DOTALL)[1], encoding="utf-8")
    assert load(path).population == 10000
