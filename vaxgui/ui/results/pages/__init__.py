"""The pages of each results tab."""

from vaxgui.text.translation import marked
from vaxgui.ui.results.page import Page
from vaxgui.ui.results.pages import compare, plan, regions, stress, target

TABS: dict[str, tuple[type[Page], ...]] = {
    marked("This week"): (plan.ThisWeekPage,),
    marked("Plots"): (
        plan.PlanPlotsPage,
        regions.ByRegionPage,
        plan.GroupsPage,
        plan.PastPage,
    ),
    marked("Schedule"): (plan.SchedulePage,),
    marked("Target"): (target.RemediesPage, target.IntervalPage),
    marked("Stress test"): (stress.OutcomesPage, stress.FansPage, stress.WhatIfPage, stress.LossesPage),
    marked("Compare"): (compare.ScenariosPage, compare.PoliciesPage, compare.ReplayPage),
    marked("Details"): (plan.DetailsPage,),
}
