"""The benchmark: `python -m tests.benchmarks`. It prints Markdown tables. Run it on an idle machine."""

import argparse
import os
import platform
import subprocess
import sys

from tests.benchmarks import constants, people, policies, questions, record, regions, replays, solvers

PARTS = (
    "adaptive",
    "replanning",
    "replays",
    "constants",
    "solvers",
    "horizons",
    "simulation",
    "regions",
    "people",
    "questions",
    "record",
    "window",
)


def print_table(title, header, rows):
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(row) + " |", flush=True)


def shown(value, form):
    return "–" if value is None else format(value, form)


def seconds(value):
    return (
        "–"
        if value is None
        else f"{value:.3f}"
        if value < 0.2
        else f"{value:.2f}"
        if value < 10
        else f"{value:.0f}"
    )


def method_rows(results):
    for name, methods in results.items():
        for method, found in methods.items():
            against_fast = found["cost"] / methods["fast"]["cost"] - 1 if "cost" in found else None
            figures = [
                shown(found.get("megabytes"), ".0f"),
                shown(found.get("cost"), ",.0f"),
                shown(against_fast, "+.2%"),
            ]
            yield [name, method, seconds(found["seconds"]), *figures]


def ratio_rows(results):
    for name, methods in results.items():
        reached, average = methods["sdp"]["reached"], methods["sample average"]
        textbook = f"over {methods['textbook SDP']['longer_than'] / reached:.1f}×" if reached else "–"
        unfinished = "" if "cost" in average else "over "
        yield [
            name,
            seconds(reached),
            textbook,
            f"{unfinished}{average['seconds'] / methods['fast']['seconds']:.0f}×",
        ]


def print_solvers(names, cap):
    results = {name: solvers.side_by_side(name, cap) for name in names}
    print_table(
        "Time, memory and proven cost",
        ["scenario", "method", "seconds", "peak MB", "proven cost", "against `fast`"],
        method_rows(results),
    )
    print_table(
        "Ratios",
        [
            "scenario",
            "`sdp` reaches its goal, seconds",
            "quicker than the textbook SDP",
            "`fast` quicker than sample average",
        ],
        ratio_rows(results),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--scenarios", nargs="+", choices=solvers.NAMES, default=())
    parser.add_argument("--cap", type=float, default=60, help="seconds for each alternative's solver")
    options = parser.parse_args()
    names = options.scenarios or solvers.NAMES  # the window has a default of its own
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    if "adaptive" in options.only:
        print_table("The adaptive plan's speed", policies.SPEED_HEADER, policies.speed_rows(names))
        print_table("The adaptive plan", policies.HEADER, policies.rows(names))
    if "replanning" in options.only:
        print_table("Re-planning", policies.REPLANNING_HEADER, policies.replanning_rows(names))
    if "replays" in options.only:
        print_table("Replays", replays.HEADER, replays.rows())
    if "constants" in options.only:
        print_table("The constants", constants.HEADER, constants.rows())
    if "solvers" in options.only:
        print_solvers(names, options.cap)
    if "horizons" in options.only:
        rows = [
            [str(days), seconds(found["seconds"]), shown(found.get("megabytes"), ".0f")]
            for days, found in solvers.horizons().items()
        ]
        print_table("`fast` on long daily plans", ["days", "seconds", "peak MB"], rows)
    if "simulation" in options.only:
        rows = [
            [name, f"{runs:,}", seconds(solvers.simulation_seconds(name, runs))]
            for name, runs in solvers.SIMULATIONS
        ]
        print_table("Simulation", ["scenario", "futures", "seconds"], rows)
    if "regions" in options.only:
        print_table("Regions", regions.HEADER, regions.rows())
    if "people" in options.only:
        print_table("Forecasts of uptake", people.FORECASTS, people.forecast_rows())
        print_table("Planning by group", people.TIMES, people.time_rows())
    if "questions" in options.only:
        print_table("Questions", questions.HEADER, questions.rows())
    if "record" in options.only:
        print_table("The record", record.HEADER, record.rows())
    if "window" in options.only:
        print("\n### The window\n", flush=True)
        # Its own process, in which cvxpy is not yet loaded.
        subprocess.run([sys.executable, "-m", "tests.benchmarks.window", *options.scenarios], check=True)


if __name__ == "__main__":
    main()
