"""Programs written against a release keep working. released-interface.json is what `interface` found in the
releases: add to it when a release adds something, and never take away."""

import argparse
import contextlib
import inspect
import io
import json
from pathlib import Path

import pytest

import vaxgui
from vaxgui import cli

HERE = Path(__file__).parent
PLAIN, LIVE = HERE / "scenarios" / "weekly-6.vaxplan", HERE / "scenario" / "frozen" / "version-1.vaxplan"
QUICK = "--method fast --runs 20 --seed 1"
JSON_COMMANDS = (
    "solve LIVE --method fast --time-limit 5",
    f"simulate LIVE {QUICK} --explain --what-if supply=-20%",
    f"simulate PLAIN {QUICK} --risk 20%",
    f"simulate PLAIN {QUICK} --policy expected",
    f"simulate PLAIN {QUICK} --policy stretch --risk 5%",
    f"compare PLAIN {QUICK} --risk 5% --replan 1 --trade-offs",
    f"compare PLAIN LIVE {QUICK}",
    "seek PLAIN --coverage 50% --by 2027-05-09 --change capacity",
    "replay PLAIN --actual TABLE --until 2027-03-14 --risk 5%",
)


def printed(command, folder):
    table = folder / "table.csv"
    table.write_text("date,vaccine,doses\n2027-03-01,Vaccine A,7000\n2027-03-08,Vaccine A,5000\n")
    files = {"PLAIN": PLAIN, "LIVE": LIVE, "TABLE": table, "CSV": folder / "schedule.csv"}
    with contextlib.redirect_stdout(io.StringIO()) as output:
        assert cli.main([str(files.get(word, word)) for word in command.split()]) == 0
    return output.getvalue()


def json_keys(value, path=""):
    """Each key's place and type, and the word that names a row."""
    if isinstance(value, dict):
        return {found for key, inner in value.items() for found in json_keys(inner, f"{path}.{key}")}
    if isinstance(value, list):
        return {path, *(found for item in value for found in json_keys(item, f"{path}[]"))}
    if path.endswith((".policy", ".key", ".method")):
        return {f"{path} = {value}"}
    kind = {str: "text", bool: "flag", int: "number", float: "number"}.get(type(value))
    return {path, f"{path}: {kind}"} if kind else {path}


def flags():
    (commands,) = (a for a in cli._command_parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        f"{name} {flag} {choice}".strip()
        for name, parser in commands.choices.items()
        for action in parser._actions
        for flag in action.option_strings
        for choice in action.choices or [""]
    }


def functions():
    return {*vaxgui.__all__} | {
        f"{name} argument {place}: {argument.replace(annotation=argument.empty)}"
        for name in vaxgui.__all__
        if inspect.isfunction(function := getattr(vaxgui, name))
        for place, argument in enumerate(inspect.signature(function).parameters.values())
    }


def csv_headers(folder):
    printed("solve PLAIN --method fast --csv CSV", folder)
    tables = {"solve": (folder / "schedule.csv").read_text(), "import": printed("import TABLE", folder)}
    return {f"{command}: {text.splitlines()[0]}" for command, text in tables.items()}


def interface(part, folder):
    if part in JSON_COMMANDS:
        return json_keys(json.loads(printed(f"{part} --json -", folder)))
    return {"flags": flags, "functions": functions, "csv": lambda: csv_headers(folder)}[part]()


@pytest.mark.parametrize("part", ["flags", "functions", "csv", *JSON_COMMANDS])
def test_nothing_that_was_released_has_gone(part, tmp_path):
    released = json.loads((HERE / "released-interface.json").read_text(encoding="utf-8"))[part]
    assert released
    assert sorted(set(released) - interface(part, tmp_path)) == []
