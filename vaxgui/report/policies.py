"""Policies side by side, trade-offs, and the replay of real deliveries."""

from collections.abc import Callable, Sequence

from vaxgui.report.outcomes import (
    PROTECTION,
    averages_note,
    curve_chart,
    means,
    risk_column,
    risk_note,
    wait_column,
)
from vaxgui.report.series import Chart, Curve
from vaxgui.report.tables import Column, Table, counts, numbers, percents, texts
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import (
    Comparison,
    PolicyResult,
    Replay,
    ReplayedPolicy,
    RiskChoice,
    TradeOff,
)
from vaxgui.text import formats
from vaxgui.text.formats import about, percent
from vaxgui.text.translation import tr, trn

CLEAR = 2  # standard errors beyond which a difference is not put down to chance
FEWEST_RUNS = 10  # from which a standard error means anything
_WORTH_SAYING = 0.01
Totals = Callable[[str], Sequence[float]]  # for a key of MEASURES, each row's figure


def _measure_columns(totals: Totals, *risk: Column) -> list[Column]:
    """Protection, risk and waiting always stand together."""
    return [
        counts("protection", tr("Protection"), totals("protected_weeks")),
        *risk,
        wait_column(totals("wait_days")),
        counts("cancelled", tr("Cancelled appointments"), totals("cancelled")),
        counts("late_second_doses", tr("Late second doses"), totals("late_second_doses")),
        counts("first_doses", tr("First doses"), totals("first_doses")),
        counts("expired", tr("Expired unused"), totals("expired")),
    ]


def policies_table(comparison: Comparison) -> Table:
    rows = comparison.policies
    outcomes = [row.outcomes for row in rows]
    columns = [
        texts("policy", tr("Policy"), (row.title for row in rows)),
        texts("standing", tr("Against this plan"), [None, *(_standing(row, rows[0]) for row in rows[1:])]),
        *_measure_columns(lambda key: means(outcomes, key), risk_column(outcomes)),
        texts("setting", tr("Setting"), (row.setting for row in rows)),
    ]
    tuned = tr(
        "All give the same notice. Each rule was tuned, on other simulations, for the most protection at a "
        "risk of at most {share}, or else for its least risk.",
        share=percent(comparison.limits.risk or 0),
    )
    if let_down := comparison.limits.let_down:
        tuned = tr(
            "All give the same notice. Each rule was tuned, on other simulations, for the most protection "
            "with "
            "at most {share} let down, or else for the fewest.",
            share=percent(let_down),
        )
    note = f"{averages_note(outcomes[0])} {tuned} {tr(PROTECTION)} {risk_note(outcomes[0])}"
    return Table("policies", tr("Policies"), columns, note)


def replanned_table(comparison: Comparison) -> Table | None:
    """Differences only: on so few simulations, the plan's own figures would contradict those above."""
    if not comparison.replanned:
        return None
    plan, row = comparison.replanned[0], comparison.replanned[-1]
    judged = row.outcomes.runs >= FEWEST_RUNS
    base = plan.outcomes.totals["protected_weeks"].mean or float("nan")
    columns = [
        texts("policy", tr("Policy"), [row.title]),
        texts(
            "standing",
            tr("Against this plan"),
            [_standing(row, plan) if judged else tr("Too few simulations to tell")],
        ),
        percents("gain", tr("More protection"), [row.gain.mean / base if judged else None]),
        percents("gain_error", "±", [CLEAR * row.gain.error / base if judged else None]),
        percents("extra_risk", tr("More risk"), [row.extra_risk.mean if judged else None]),
        percents("extra_risk_error", "±", [CLEAR * row.extra_risk.error if judged else None]),
        numbers(
            "longer_wait_days",
            tr("Longer wait"),
            [_longer_wait(row, plan)[0] if judged else None],
            tr("days"),
        ),
    ]
    note = f"{averages_note(row.outcomes)} {tr('± is sampling error, at 95% confidence.')}"
    return Table("replanned", tr("Re-planning"), columns, note)


def _longer_wait(row: PolicyResult, plan: PolicyResult) -> tuple[float, float]:
    """The mean difference in days, and its standard error."""
    days = row.outcomes.samples["wait_days"] - plan.outcomes.samples["wait_days"]
    return float(days.mean()), float(days.std()) / len(days) ** 0.5


def _direction(mean: float, error: float) -> int:
    return 0 if abs(mean) <= CLEAR * error + 1e-9 else 1 if mean > 0 else -1


def _merits(row: PolicyResult, plan: PolicyResult) -> tuple[int, int, int]:
    """In protection, risk and waiting: 1 where it is clearly better than the plan, and -1 where worse."""
    return (
        _direction(row.gain.mean, row.gain.error),
        -_direction(row.extra_risk.mean, row.extra_risk.error),
        -_direction(*_longer_wait(row, plan)),
    )


def _standing(row: PolicyResult, plan: PolicyResult) -> str:
    words = (
        (tr("more protection"), tr("less protection")),
        (tr("safer"), tr("riskier")),
        (tr("shorter wait"), tr("longer wait")),
    )
    found = [pair[merit < 0] for pair, merit in zip(words, _merits(row, plan), strict=True) if merit]
    return ", ".join(found).capitalize() or tr("No clear difference")


def verdict(comparison: Comparison) -> str:
    plan, *others = comparison.policies
    if better := [row.title for row in others if row.wins and min(_merits(row, plan)) >= 0]:
        return tr(
            "Better than this plan here, and no worse on protection, risk or waiting: {policies}.",
            policies=formats.listed(better),
        )
    base = plan.outcomes.totals["protected_weeks"].mean
    within = [
        row for row in others if row.outcomes.is_within(comparison.limits) and _merits(row, plan)[0] > 0
    ]
    best = max(within, key=lambda row: row.gain.mean, default=None)
    if best and best.gain.mean > _WORTH_SAYING * base > 0:
        return tr(
            "“{policy}” gives {share} more protection within the same limit, but with a longer wait or "
            "more risk.",
            policy=best.title,
            share=percent(best.gain.mean / base),
        )
    return tr("No other policy beats this plan on protection, risk and waiting together.")


def policies_chart(scenario: Scenario, comparison: Comparison, key: str = "with_first_dose") -> Chart:
    """Each policy's middle simulation of one of CURVES. `scenario` is the plan's."""
    curves = [Curve(row.title, "other", "line", row.outcomes.fans[key].median) for row in comparison.policies]
    return curve_chart(scenario, "policies", key, curves)


def weight_title(trade_off: TradeOff) -> str:
    return tr("Weight of a dose short") if trade_off.setting == "shortage" else tr("Weight of inviting later")


def trade_off_table(trade_off: TradeOff) -> Table:
    """A row for each of its points, in order."""
    points, outcomes = trade_off.points, [point.outcomes for point in trade_off.points]
    columns = [
        Column("weight", weight_title(trade_off), "weight", [float(point.value) for point in points]),
        *_measure_columns(lambda key: means(outcomes, key), risk_column(outcomes)),
    ]
    note = f"{tr(PROTECTION)} {risk_note()}"
    if trade_off.setting == "shortage":
        return Table("risk_trade_off", tr("Speed against risk"), columns, note)
    days = (point.invitation_days for point in points)
    columns.insert(1, numbers("invitation_days", tr("Average day of invitation"), days))
    return Table("invitation_trade_off", tr("Waiting against invitations"), columns, note)


def risk_choice_sentence(choice: RiskChoice) -> str:
    limit = percent(choice.risk_limit)
    if choice.chosen is None:
        return tr("No weight on a dose short gives a plan with a risk of at most {limit}.", limit=limit)
    return tr(
        "A weight of {weight} on a dose short gives the quickest plan found with a risk of at most {limit}.",
        weight=formats.number(choice.chosen.value, 6),
        limit=limit,
    )


def replay_table(replay: Replay) -> Table:
    rows = replay.policies
    columns = [
        texts("policy", tr("Policy"), (row.title for row in rows)),
        *_measure_columns(lambda key: [row.totals[key] for row in rows]),
        counts("second_doses", tr("Second doses"), (row.totals["second_doses"] for row in rows)),
        counts("left_in_stock", tr("Left in stock"), (row.totals["left_in_stock"] for row in rows)),
        texts("setting", tr("Setting"), (row.setting for row in rows)),
    ]
    columns.insert(
        2,
        counts(
            "fully_protected",
            tr("Protection from completed courses"),
            (row.totals["fully_protected_weeks"] for row in rows),
        ),
    )
    dates = formats.span(replay.scenario.start, replay.scenario.last_day(replay.periods - 1))
    note = tr(
        "Each policy through the real deliveries of {dates}, deciding only on what was known at the time.",
        dates=dates,
    )
    return Table("replay", tr("Replay"), columns, f"{note} {tr(PROTECTION)}")


def replay_verdict(replay: Replay) -> str:
    def harm(row: ReplayedPolicy) -> int:
        return round(row.totals["cancelled"] + row.totals["late_second_doses"])

    ranked = sorted(replay.policies, key=lambda row: -row.totals["protected_weeks"])
    best, safest = ranked[0], min(ranked, key=harm)
    sentences = [
        trn(
            "“{policy}” gave the most protection, with {n} appointment cancelled or late.",
            "“{policy}” gave the most protection, with {n} appointments cancelled or late.",
            harm(best),
            n=about(harm(best)),
            policy=best.title,
        )
    ]
    if safest is not best:
        sentences.append(
            tr("“{policy}” had the fewest: {number}.", policy=safest.title, number=about(harm(safest)))
        )
    return " ".join([*sentences, tr("This is one history, so luck plays a part.")])


def replay_chart(replay: Replay, key: str = "with_first_dose") -> Chart:
    curves = [Curve(row.title, "other", "line", row.curves[key][: replay.periods]) for row in replay.policies]
    return curve_chart(replay.scenario, "replay", key, curves)
