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
    """The extra weight on the higher groups' mean backlog, where switches split a vaccine into several
    links."""

    # The path of an adaptive plan. Costs are in weeks of one person's waiting.
    path_margin: float = 0.5
    """The path's own safety factor, in standard deviations of the deliveries that come too late to react to.
    It brings the path near to what the guard will allow."""
    path_late_chance: float = 0.02
    """With a risk or a limit on workload change, such a delivery counts from its late date if it is at least
    this likely to be late."""
    workload_rise_cost: float = 0.7
    """Per dose of rise between periods. It smooths a saw-tooth, yet is too small to delay people by
    itself."""
    first_dose_rise_cost: float = 0.15
    """So much of `workload_rise_cost` is charged on first doses instead. Otherwise they could swing, with
    second doses filling the troughs."""
    workload_fall_cost: float = 0.14
    """Low, or a campaign with ample stock would be held back to avoid the fall at its end."""
    slot_cost: float = 0.03
    """Without it, troughs are filled with first-dose slots that nobody books."""
    least_unserved_weeks: float = 4
    """A floor on `costs.unserved`, which is in periods and so would weigh less in a plan by day."""
    invitation_gain: float = 0.95
    """An invitation's reward, as a share of the cost of going unserved. Below 1, so that people who cannot be
    served are left uninvited."""
    half_gain_scale: ByPeriod = ByPeriod(day=0.2, week=0.287)
    """h in scale / (scale + h): the share of the time gained by an earlier invitation that is rewarded."""

    # The rule. Closing a whole gap at once would make the workload swing.
    catch_up_rate: ByPeriod = ByPeriod(day=0.07, week=0.5)
    """The share of the first doses by which the campaign is behind that is made up in one period."""
    spare_stock_rate: ByPeriod = ByPeriod(day=0.085, week=0.3)
    """The share of the stock that the guard has to spare that is offered in one period."""
    leeway: float = 3
    """Spare stock may put the campaign this many standard deviations of total supply and bookings ahead of
    the path. So with nothing uncertain, the rule cannot spend doses that the path keeps for a better use."""

    # The fit
    least_safety: float = 1
    """The lowest safety factor k: the guard counts on mean − k·σ of the deliveries to come."""
    doubted_safety: float = 2
    """The first k tried. It is also the lowest once a supplier's record has put the stated spreads in
    doubt."""
    most_safety: float = 12
    """The highest k tried."""
    let_down_used: tuple[float, float, float] = (0.87, 0.93, 0.97)
    """As shares of `let_down`: the least that ends the search, its aim, and the most that it accepts. The
    rest allows for sampling error."""
    first_correction: float = 1.3
    """The first correction tried is this × population / the sum of the deliveries' standard deviations."""
    most_cautious: float = 1e-4
    """The lowest correction tried, as a share of the first."""
    risk_aim: float = 0.83
    """The share of the accepted risk that each step aims for."""
    risk_enough: float = 0.72
    """The search stops once it uses this share of the accepted risk."""
    fitting_futures: int = 2_000
    """For a risk of 3% or more. A smaller one takes up to ten times as many, and a very long campaign
    fewer."""

    booster_safety: float = 3
    """The lowest safety factor for boosters, so that they leave enough for first and second doses."""

    # Places
    tolerated_loss: float = 0.01
    """If placing loses more than this share of the protection, the pooled problem is tightened and solved
    again."""
    future_classes: int = 4
    """Random futures run on one class of places for each lead time. These are split into up to this many."""
    class_tolerance: float = 0.2
    """A class is split if the logarithm of its places' capacity per head has a standard deviation above this.
    `Places.classes` scales their other traits to match."""
    uneven_coverage_costs: tuple[tuple[float, float], ...] = ((0.003, 0.01), (0.009, 0.04), (1, 0.1))
    """A convex penalty on a place's gap from the common coverage, as segments of (width, cost per person and
    period). A period's delay costs 1, so evenness is never bought by keeping people waiting."""
    longest_vial_wait_days: int = 14
    """Nobody waits longer than this for a vial to fill."""

    def slots_each(self, appointments: bool) -> float:
        """Teams that go to the people leave no slot empty."""
        return self.slots_per_person if appointments else 1


CONSTANTS = Constants()
