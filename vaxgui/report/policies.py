"""Policies side by side, trade-offs, and the replay of real deliveries."""

from collections.abc import Iterator, Sequence

from vaxgui.report.outcomes import brief_columns, chance_text, futures
from vaxgui.report.series import Chart, Curve, chart_over
from vaxgui.report.tables import Column, Table, counts, numbers, percents, texts
from vaxgui.scenario import wording
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import CURVES, Comparison, PolicyResult, Replay, RiskChoice, TradeOff
from vaxgui.text import formats
from vaxgui.text.formats import about, percent

RISK = "Risk is the chance of any cancelled appointment or late second dose."
PROTECTION = "Protection is the weeks that people spend with at least one dose, up to the plan's end."
CLEAR = 2  # standard errors beyond which a difference is not put down to chance


def policies_table(comparison: Comparison) -> Table:
    return _policies_table("policies", "Policies", comparison.policies, comparison)


def replanned_table(comparison: Comparison) -> Table | None:
    """The same with re-planning, on the few futures that there was time for."""
    if not comparison.replanned:
        return None
    return _policies_table("replanned", "Policies with re-planning", comparison.replanned, comparison)


def _policies_table(key: str, title: str, rows: Sequence[PolicyResult], comparison: Comparison) -> Table:
    outcomes = [row.outcomes for row in rows]
    base = outcomes[0].totals["protected_weeks"].mean or float("nan")
    columns = [
        texts("Policy", (row.title for row in rows)),
        texts("Against the robust plan", [None, *map(_standing, rows[1:])]),
        counts("Protection", (row.totals["protected_weeks"].mean for row in outcomes), unit="person-weeks"),
        percents("Gain", [None, *(row.gain.mean / base for row in rows[1:])]),
        percents("± on gain", [None, *(CLEAR * row.gain.error / base for row in rows[1:])]),
        percents("Risk", (row.risk.value for row in outcomes)),
        percents("± on risk", (max(r.risk.high - r.risk.value, r.risk.value - r.risk.low) for r in outcomes)),
        *brief_columns(outcomes),
        texts("Setting", (row.setting for row in rows)),
    ]
    note = (
        f"Averages over the same {futures(outcomes[0])}, all with the same notice; ± is sampling error, at "
        f"95% confidence. {PROTECTION} {RISK} The rules were tuned, on other futures, to a risk of at most "
        f"{percent(comparison.risk_limit)}."
    )
    return Table(key, title, columns, note)


def _direction(mean: float, error: float) -> int:
    return 0 if abs(mean) <= CLEAR * error else 1 if mean > 0 else -1


def _standing(row: PolicyResult) -> str:
    gain = _direction(row.gain.mean, row.gain.error)
    risk = _direction(row.extra_risk.mean, row.extra_risk.error)
    if row.wins:
        return "Better"
    if gain == risk:
        return ("No clear difference", "Quicker, but riskier", "Safer, but slower")[gain]
    return "Worse" if gain < risk else "Too few futures to tell"


def verdict(rows: Sequence[PolicyResult]) -> str:
    """Who wins, in a sentence or two. `rows` are a comparison's `policies`, or its `replanned`."""
    robust = rows[0].outcomes
    base = robust.totals["protected_weeks"].mean

    def against(row: PolicyResult) -> str:
        gain = _direction(row.gain.mean, row.gain.error) > 0 and base > 0
        protection = f"{percent(row.gain.mean / base)} more protection" if gain else "no less protection"
        risk, own = chance_text(row.outcomes.risk), chance_text(robust.risk)
        return f"{protection}, at " + (
            f"the same risk ({risk})" if risk == own else f"a risk of {risk} against {own}"
        )

    winners = sorted((row for row in rows if row.wins), key=lambda row: -row.gain.mean)
    if winners:
        others = [f"“{row.title}”" for row in winners[1:]]
        also = f" So {'do' if len(others) > 1 else 'does'} {formats.listed(others)}." if others else ""
        return f"“{winners[0].title}” beats the robust plan here, with {against(winners[0])}.{also}"
    standings = [_standing(row) for row in rows[1:]]
    if "Too few futures to tell" in standings:
        return f"{futures(robust).capitalize()}: too few to tell whether any policy beats the robust plan."
    quicker = [row for row in rows[1:] if _standing(row) == "Quicker, but riskier"]
    if not quicker:
        return "No other policy beats the robust plan: none is clearly quicker, or as quick and safer."
    safest = min(quicker, key=lambda row: row.outcomes.risk.value)
    return (
        f"No policy beats the robust plan on both speed and risk. “{safest.title}” gives {against(safest)}."
    )


def policies_chart(scenario: Scenario, comparison: Comparison, key: str = "with_first_dose") -> Chart:
    """Each policy's average of one of CURVES. `scenario` is the plan's."""
    title, unit = CURVES[key]
    curves = [Curve(row.title, "other", "line", row.outcomes.fans[key].mean) for row in comparison.policies]
    note = "The average over the simulated futures."
    return chart_over(scenario, f"policies-{key}", title, unit.capitalize(), curves, note)


def trade_off_table(trade_off: TradeOff) -> Table:
    """A row for each of its points, in order."""
    points, outcomes = trade_off.points, [point.outcomes for point in trade_off.points]
    shortage = trade_off.setting == "shortage"
    columns = [
        Column(
            "Weight of a dose short" if shortage else "Weight of inviting later",
            "weight",
            [float(p.value) for p in points],
        ),
        percents("Risk", (row.risk.value for row in outcomes)),
        counts("Protection", (row.totals["protected_weeks"].mean for row in outcomes), unit="person-weeks"),
        *brief_columns(outcomes),
    ]
    if shortage:
        return Table("risk_trade_off", "Speed against risk", columns, f"A draft for each weight. {RISK}")
    columns.insert(
        1, numbers("Average invitation", (p.invitation_days for p in points), "days after the start")
    )
    note = "A draft for each weight. Earlier invitations mean longer queues."
    return Table("invitation_trade_off", "Waiting against invitations", columns, note)


def risk_choice_sentence(choice: RiskChoice) -> str:
    limit = f"at most a {percent(choice.risk_limit)} chance of a cancelled appointment or a late second dose"
    if choice.chosen is None:
        risks = [point.outcomes.risk for point in choice.tried.points]
        lowest = min(risks, key=lambda risk: risk.value, default=None)
        found = f" The lowest chance found is {chance_text(lowest)}." if lowest else ""
        return f"No weight on a dose short gives a plan that is confirmed to have {limit}.{found}"
    outcomes = choice.chosen.outcomes
    return (
        f"A weight of {choice.chosen.value:g} on a dose short gives the quickest plan found with {limit}. On "
        f"{outcomes.runs:,} fresh futures its chance is {chance_text(outcomes.risk)}, and it gives "
        f"{about(outcomes.totals['protected_weeks'].mean)} person-weeks of protection."
    )


def replay_table(replay: Replay) -> Table:
    rows = replay.policies

    def totals(key: str) -> Iterator[float]:
        return (row.totals[key] for row in rows)

    columns = [
        texts("Policy", (row.title for row in rows)),
        counts("Protection", totals("protected_weeks"), unit="person-weeks"),
        counts("First doses", totals("first_doses")),
        counts("Second doses", totals("second_doses")),
        counts("Cancelled appointments", totals("cancelled")),
        counts("Late second doses", totals("late_second_doses")),
        counts("Expired doses", totals("expired")),
        counts("Left in stock", totals("left_in_stock")),
        texts("Setting", (row.setting for row in rows)),
    ]
    dates = formats.span(replay.scenario.start, wording.last_day(replay.scenario, replay.periods - 1))
    note = f"Each policy through the real deliveries of {dates}, deciding only on what was known at the time."
    return Table("replay", "Replay", columns, note)


def replay_verdict(replay: Replay) -> str:
    def harm(index: int) -> int:
        totals = replay.policies[index].totals
        return round(totals["cancelled"] + totals["late_second_doses"])

    ranked = sorted(range(len(replay.policies)), key=lambda i: -replay.policies[i].totals["protected_weeks"])
    best, safest = ranked[0], min(ranked, key=harm)
    harmed = f"{about(harm(best)) if harm(best) else 'no'} cancelled appointments or late second doses"
    sentence = f"“{replay.policies[best].title}” gave the most protection, with {harmed}."
    if safest != best:
        record = "had the fewest" if harm(safest) else "gave the most among those with none"
        sentence += f" “{replay.policies[safest].title}” {record}."
    return f"{sentence} This is one history, so luck plays a part."


def replay_chart(replay: Replay, key: str = "with_first_dose") -> Chart:
    title, unit = CURVES[key]
    curves = [Curve(row.title, "other", "line", row.curves[key][: replay.periods]) for row in replay.policies]
    return chart_over(replay.scenario, f"replay-{key}", title, unit.capitalize(), curves)
