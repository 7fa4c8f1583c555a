"""What people read follows --language, all of it. What programs read does not."""

import itertools
import json
import re
import zipfile
from types import SimpleNamespace

import openpyxl
import pytest

from tests.planning.placing.cases import region
from tests.pseudo import Pseudo, bypassing, disguised
from tests.report.results import EVERY_KEY, idle_result
from tests.samples import sample_data
from vaxgui import languages
from vaxgui.cli import COMMANDS, main
from vaxgui.cli.simulation_options import WHAT_IF_FORMS
from vaxgui.sheets.open_scenario import load_any
from vaxgui.sheets.workbook.write import write_workbook
from vaxgui.simulation import compare

FAST = "--method fast --runs 100"
RUNS = {
    "solve": "solve план --method fast --json out.json --csv out.csv",
    "solve at a risk": "solve план --method fast --risk 5% --json out.json",
    "solve live": "solve кампания --method fast --json out.json",
    "solve by region": "solve области --method fast --risk 5% --json out.json --shipments out.csv",
    "simulate live": f"simulate кампания {FAST} --json out.json",
    "simulate a rule": f"simulate план {FAST} --policy stretch --json out.json",
    "simulate": f"simulate план {FAST} --explain --what-if lost=2027-03-08 --json out.json",
    "compare": f"compare план {FAST} --replan 1 --trade-offs --json out.json",
    "compare two": f"compare план другой {FAST} --json out.json",
    "replay": "replay план --actual поставки --json out.json",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    """With no Latin letter in any name, so that whatever has one is the program's."""
    monkeypatch.chdir(tmp_path)
    data = sample_data() | {"name": "Город", "notes": "Заметка"}
    data["vaccines"][0]["name"] = "Вакцина"
    (tmp_path / "план").write_text(json.dumps(data))
    regions = [region("Север", 30_000, 9_000, lead_periods=1, storage=9_000), region("Юг", 4_100, 100)]
    vials = data["vaccines"][0] | {"doses_per_vial": 10, "pack_doses": 100, "continues": 0.8}
    (tmp_path / "области").write_text(json.dumps(data | {"regions": regions, "vaccines": [vials]}))
    live = EVERY_KEY.read_text("utf-8")
    for name in re.findall(r'"(?:name|notes)": ("[^"]+")', live):
        live = live.replace(name, json.dumps(disguised(json.loads(name))))
    (tmp_path / "кампания").write_text(live, "utf-8")
    (tmp_path / "другой").write_text(json.dumps(data | {"population": 10_000}))
    (tmp_path / "ошибка").write_text(json.dumps(data | {"population": -1, "start": "?", "waves": [{}]}))
    (tmp_path / "поставки").write_text(
        "дата,дозы\n2027-03-01,7000\n2027-03-10,4000\n2027-03-16,-50\n", "utf-8"
    )


def shown(capsys):
    """The lines, without what is to be typed or is a file's name."""
    return re.sub(r"`[^`]*`|out\.\w+", "", "".join(capsys.readouterr())).splitlines()


@pytest.mark.parametrize("run", RUNS)
def test_a_summary_bypasses_no_catalogue(run, pseudo_language, capsys):
    assert main([*RUNS[run].split(), "--language", "fr"]) == 0
    assert (lines := shown(capsys))
    assert bypassing(lines, "fast") == []


@pytest.mark.parametrize(
    "command", ["solve ошибка", "solve нет", "import план", "simulate план --what-if lost=2027-03-09"]
)
def test_a_refusal_bypasses_no_catalogue(command, pseudo_language, capsys):
    assert main([*command.split(), "--language", "fr"]) == 2
    assert (lines := shown(capsys))
    assert bypassing(lines, sample_data(), command) == []


@pytest.mark.parametrize("command", COMMANDS)
def test_help_bypasses_no_catalogue(command, pseudo_language, capsys):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help", "--language", "fr"])
    usage, _, text = capsys.readouterr().out.partition("\n\n")
    assert bypassing(text.splitlines(), usage, [*languages.LANGUAGES], WHAT_IF_FORMS) == []


@pytest.mark.parametrize("run", RUNS)
def test_json_and_csv_do_not_change(run, tmp_path, monkeypatch):
    def written(code):
        assert main([*RUNS[run].replace("--trade-offs", "").split(), "--language", code]) == 0
        texts = {path.name: path.read_text("utf-8-sig") for path in tmp_path.glob("out.*")}
        return texts | {"out.json": re.sub(r'"\w*seconds": [\d.e-]+', "", texts["out.json"]).splitlines()}

    # As many re-plans as fit in the time must be as many in both runs.
    monkeypatch.setattr(compare, "time", SimpleNamespace(monotonic=itertools.count().__next__))
    in_english = written("en")
    monkeypatch.setattr(languages, "_read", lambda path: Pseudo() if path else languages.Catalogue(""))
    assert written("fr") == in_english


@pytest.mark.parametrize("source", ["кампания", "области --risk 5%"])
def test_the_workbook_bypasses_no_catalogue(source, pseudo_language):
    assert main(f"solve {source} --method fast --xlsx out.xlsx".split()) == 0
    texts = []
    for sheet in openpyxl.load_workbook("out.xlsx"):
        if sheet.title != "vaxgui":
            hidden = [
                range(each.min, each.max + 1) for each in sheet.column_dimensions.values() if each.hidden
            ]
            texts += [sheet.title, *(rule.prompt or "" for rule in sheet.data_validations.dataValidation)]
            texts += [
                cell.value
                for row in sheet.iter_rows()
                for cell in row
                if cell.data_type == "s"
                and not sheet.row_dimensions[cell.row].hidden
                and not any(cell.column in columns for columns in hidden)
            ]
    with zipfile.ZipFile("out.xlsx") as book:
        for name in filter(re.compile(r"xl/charts/chart").match, book.namelist()):
            texts += re.findall(r"<(?:a:t|c:v)>([^<]*)", book.read(name).decode())
    assert len(texts) > 100
    assert bypassing(texts, "fast") == []


@pytest.mark.parametrize("code", [*languages.LANGUAGES, "pseudo"])
def test_a_workbook_reopens_in_every_language(code, monkeypatch):
    scenario = load_any("кампания")
    with monkeypatch.context() as patch:
        if code == "pseudo":
            patch.setattr(languages, "_read", lambda _: Pseudo())
        languages.use_language(code.replace("pseudo", "fr"))
        write_workbook(idle_result(scenario), "out.xlsx")
    for other in languages.LANGUAGES:
        languages.use_language(other)
        assert load_any("out.xlsx") == scenario
