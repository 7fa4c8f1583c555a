"""One region's share of a plan, as a scenario and a plan of its own."""

from dataclasses import replace

import numpy as np

from vaxgui.planning.plan import Plan, VaccinePlan
from vaxgui.planning.split import Split, VaccineSplit
from vaxgui.regions.sites import Sites
from vaxgui.scenario.model import Delivery, Scenario, Vaccine
from vaxgui.scenario.opening import Opening, OwedSecondDoses, PublishedLimit
from vaxgui.sharing import in_proportion
from vaxgui.text.translation import tr


def share_of(plan: Plan, sites: Sites, row: int) -> Plan:
    """The region's shipments are its deliveries. `cost` stays that of the whole."""
    assert plan.split is not None
    whole, split, region = plan.scenario, plan.split, plan.scenario.regions[row]
    opening = _opening(sites, split, row)
    scenario = whole.model_copy(
        update={
            "name": f"{whole.name}: {region.name}" if whole.name.strip() else region.name,
            "notes": tr(
                "One region's share of a larger plan. Its deliveries are the shipments planned for it, and "
                "are taken as certain: later ones change if supply does."
            ),
            "population": region.population,
            "capacity": region.capacity,
            "groups": (),
            "regions": (),
            "max_workload_change": None,
            "saved_plan": None,
            "opening": opening,
            "waves": tuple(
                wave.model_copy(update={"least": people, "most": None})
                for wave, people in zip(whole.waves, split.invitations[row].tolist(), strict=True)
            ),
            "vaccines": tuple(
                _supplied(whole, vaccine, part, row)
                for vaccine, part in zip(whole.vaccines, split.vaccines, strict=True)
            ),
        }
    )
    periods = scenario.periods  # fewer than the whole's, if others are owed second doses for longer
    vaccines = tuple(
        VaccinePlan(
            part.name,
            part.first[row],
            part.second[row, :periods],
            np.floor(part.expired[row, :periods] * (1 - vaccine.wastage)).astype(np.int64),
            np.column_stack([doses.pairs[:, :2], part.pairs[row]])[part.pairs[row] > 0],
        )
        for vaccine, doses, part in zip(whole.vaccines, plan.vaccines, split.vaccines, strict=True)
    )
    invitations = split.invitations[row]
    parts = tuple(_alone(part, row, periods) for part in split.vaccines)
    own = Plan(scenario, plan.method, plan.status, plan.cost, invitations, vaccines)
    return replace(own, correction=plan.correction, split=Split(invitations[None], parts, vaccines))


def _alone(part: VaccineSplit, row: int, periods: int) -> VaccineSplit:
    names = ("first", "second", "shipments", "received", "dated", "stock", "expired", "vial_waste")
    return replace(
        part,
        **{name: getattr(part, name)[row, None, :periods] for name in names},
        pairs=part.pairs[row, part.pairs[row] > 0][None],
    )


def _supplied(whole: Scenario, vaccine: Vaccine, part: VaccineSplit, row: int) -> Vaccine:
    """The first doses to arrive are taken to be the first to expire."""
    received, dated = np.cumsum(part.received[row]), np.cumsum(part.dated[row])
    ends = np.setdiff1d(np.concatenate([received, dated]), [0])
    lots = np.column_stack(
        [np.searchsorted(received, ends), np.searchsorted(dated, ends), np.diff(ends, prepend=0)]
    )
    deliveries = tuple(
        Delivery(
            date=whole.date_of(period),
            doses=doses,
            expires=whole.last_day(last) if last < len(dated) else None,
        )
        for period, last, doses in lots.tolist()
    )
    certain = dict.fromkeys(("continues", "spread", "late_chance", "late_by"))
    return vaccine.model_copy(update=certain | {"deliveries": deliveries, "delivery_correlation": 0})


def _opening(sites: Sites, split: Split, row: int) -> Opening:
    whole = sites.scenario
    sent = whole.opening.invitations
    invited = (
        in_proportion(sites.invited[row], np.array([wave.people for wave in sent], float)) if sent else ()
    )
    first = {part.name: part.first[row] for part in split.vaccines}
    dosed = int(sites.opening("with_first_dose")[row])
    return Opening(
        invitations=tuple(
            wave.model_copy(update={"people": int(people)})
            for wave, people in zip(sent, invited, strict=True)
        ),
        waiting=int(sites.waiting[row]),
        owed=tuple(
            OwedSecondDoses(
                vaccine=whole.vaccines[vaccine].name,
                due=whole.date_of(period),
                people=int(sites.due[row, vaccine, period]),
            )
            for vaccine, period in np.argwhere(sites.due[row]).tolist()
        ),
        published=tuple(
            PublishedLimit(vaccine=limit.vaccine, date=limit.date, first=int(first[limit.vaccine][period]))
            for limit in whole.opening.published
            if (period := whole.period_of(limit.date)) in range(whole.first_dose_periods)
        ),
        with_first_dose=dosed,
        fully_vaccinated=min(dosed, int(sites.opening("fully_vaccinated")[row])),
    )
