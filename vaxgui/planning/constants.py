"""Every constant that shapes a plan. docs/adaptive.md and docs/regions.md say where each is used, and
docs/benchmark.md what changing it costs. Those that only make a solver quicker stand beside that solver."""

from dataclasses import dataclass


@dataclass(frozen=True)
class ByPeriod:
    day: float
    week: float

    def of(self, period_days: int) -> float:
        return self.day if period_days == 1 else self.week


@dataclass(frozen=True)
class Constants:
    # Demand
    slots_per_person: float = 1.25
    """A slot that stays empty is lost, so uncertain timing needs more slots than there are people."""
    priority_weight: float = 2
    """Where switches split a vaccine's slots, the further weight on the mean queue of the higher groups."""

    # The path of an adaptive plan. Costs are in weeks of one person's waiting.
    path_margin: float = 0.5
    """Standard deviations of unseen deliveries that are not counted, which brings the path near the guard."""
    path_late_chance: float = 0.02
    """A wary path counts an unseen delivery from its late date if that is at least this likely."""
    workload_rise_cost: float = 0.7
    """For each dose. It removes the saw-tooth, and is too little to make people wait for it alone."""
    first_dose_rise_cost: float = 0.15
    """The part of that which falls on first doses alone, or second doses would just fill their troughs."""
    workload_fall_cost: float = 0.14
    """Low, or a campaign with ample stock would be held back to avoid the fall at its end."""
    slot_cost: float = 0.03
    """Without it, troughs are filled with first-dose slots that nobody books."""
    least_unserved_weeks: float = 4
    """The scenario's weight counts periods, which would make a path by day care less than one by week."""
    invitation_gain: float = 0.95
    """The share of the cost of going unserved that an invitation gains. Below 1, so that people who cannot be
    served are left uninvited."""
    half_gain_scale: ByPeriod = ByPeriod(day=0.2, week=0.287)
    """The `costs.invitation.scale` at which half of the time gained by an earlier invitation counts."""

    # The rule. Closing a whole gap at once would make the workload swing.
    catch_up_rate: ByPeriod = ByPeriod(day=0.07, week=0.5)
    """The share of the first doses by which the campaign is behind that is made up in one period."""
    spare_stock_rate: ByPeriod = ByPeriod(day=0.085, week=0.3)
    """The share of the stock that the guard has to spare that is offered in one period."""
    leeway: float = 3
    """Standard deviations of all deliveries and bookings by which spare stock may lead the path. With nothing
    uncertain there is none, or the rule would spend doses that the path keeps for more people."""

    # The fit
    least_safety: float = 1
    """The standard deviations of the deliveries to come that are always held back..."""
    doubted_safety: float = 2
    """...and once a supplier has fallen short by more than its spread, which puts all spreads in doubt."""
    most_safety: float = 12
    """The search starts at the former, and goes no further than this."""
    let_down_used: tuple[float, float, float] = (0.87, 0.93, 0.97)
    """The shares of the limit that are enough, aimed at, and most. The rest is for sampling error."""
    first_correction: float = 1.3
    """Where the search starts, as correction × the deliveries' spreads in all / population."""
    most_cautious: float = 1e-4
    """Where it ends, as a share of that start."""
    risk_aim: float = 0.83
    """The share of the accepted risk that each step aims for."""
    risk_enough: float = 0.72
    """The search stops once it uses this share of the accepted risk."""
    fitting_futures: int = 2_000
    """For a risk of 3% or more. A smaller one takes up to ten times as many, and a very long campaign
    fewer."""

    booster_safety: float = 3
    """The standard deviations of the deliveries to come that boosters leave for first and second doses."""

    # Places
    tolerated_loss: float = 0.01
    """If placing loses more than this share of the protection, the pooled problem is tightened and solved
    again."""
    future_classes: int = 4
    """Random futures run on a class for each lead time, and on up to this many where places differ..."""
    class_tolerance: float = 0.2
    """...by this standard deviation in the logarithm of their capacity for each head."""
    uneven_coverage_costs: tuple[tuple[float, float], ...] = ((0.003, 0.01), (0.009, 0.04), (1, 0.1))
    """Widths of a place's gap in coverage, each with its cost a head and period. All are far below a period's
    delay, so that evenness is never bought by keeping people waiting."""
    longest_vial_wait_days: int = 14
    """Nobody waits longer than this for a vial to fill."""

    def slots_each(self, appointments: bool) -> float:
        """Teams that go to the people leave no slot empty."""
        return self.slots_per_person if appointments else 1


CONSTANTS = Constants()
