"""The coverage target: what holds it back, what it would take, and which interval serves it."""

from collections.abc import Iterator

from vaxgui.report import answers, intervals, series
from vaxgui.report.result import Result
from vaxgui.report.tables import those_present
from vaxgui.report.this_week import Section
from vaxgui.scenario.fields import FIELDS
from vaxgui.simulation.questions.prospect import Prospect, target_of
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr
from vaxgui.ui.results import studies
from vaxgui.ui.results.content import Content
from vaxgui.ui.results.controls import labelled
from vaxgui.ui.results.offers import Offer, becoming
from vaxgui.ui.results.page import COMING, Builder, Page
from vaxgui.ui.widgets.field_editors import editor_for

_UNDO = marked("Change the scenario. Undo takes it back.")


class _TargetPage(Page):
    """The scenario's target can be edited where its answers are."""

    def add_controls(self) -> None:
        document = self.controller.document
        self.share, self.date = (
            editor_for(document, (key,), FIELDS[key]) for key in ("coverage_target", "target_date")
        )
        for editor, letters in ((self.share, 8), (self.date, 17)):
            editor.widget.setFixedWidth(letters * self.fontMetrics().horizontalAdvance("0"))
            document.changed.connect(editor.refresh)
            editor.refresh()
        share, date = (
            labelled(tr("Target"), self.share.widget),
            labelled(tr("fully vaccinated, by"), self.date.widget),
        )
        self.add_row(*share, *date, None)


class RemediesPage(_TargetPage):
    title = marked("What would it take?")
    automatic = studies.ANSWERS

    def builder(self) -> Builder:
        def build(result: Result) -> Content:
            if (own := result.prospect) is None:
                return Content(lead=[tr(COMING)])
            found, aimed = result.answers, result.with_a_target
            sections = [
                Section(
                    "target", tr("The target"), answers.prospect_sentences(own, target_of(result.scenario))
                )
            ]
            limit = list(answers.limit_sentences(found)) if found else [tr(COMING)]
            sections += [Section("limit", tr("What holds it back"), limit)] * bool(limit)
            if found and not found.remedies:
                said = answers.remedy_sentences(result.scenario, own, found) or [tr(COMING)]
                sections.append(Section("remedies", tr("What would it take?"), said))
            return Content(
                sections=sections,
                offers=list(_remedies(result, own)),
                charts=[series.coverage_chart(aimed)],
                tables=those_present(answers.limits_table(found) if found else None),
            )

        return build


def _remedies(result: Result, own: Prospect) -> Iterator[Offer]:
    for place, remedy in enumerate(result.answers.remedies if result.answers else ()):
        said = answers.remedy_sentence(result.scenario, own, remedy, target_of(result.scenario))
        text = formats.labelled(tr("Or else") if place else tr("It would take"), said)
        yield Offer(text, tr("Apply"), tr(_UNDO), becoming(result.scenario, remedy.scenario))


class IntervalPage(_TargetPage):
    title = marked("Which interval?")
    automatic = studies.INTERVALS
    charts_last = True

    @staticmethod
    def applies_to(result: Result | None) -> bool:
        return result is None or any(vaccine.gaps for vaccine in result.scenario.vaccines)

    def builder(self) -> Builder:
        def build(result: Result) -> Content:
            if not (choices := result.intervals):
                return Content(lead=[tr(COMING)])
            offers = [
                Offer(
                    intervals.interval_sentence(own),
                    tr("Apply"),
                    tr(_UNDO),
                    becoming(result.scenario, own.scenario),
                )
                for own in choices[1:]
            ]
            fixed = tr("There is nothing to choose. To try others, widen the interval on the Vaccines page.")
            return Content(
                sections=[
                    Section("planned", "", [intervals.interval_sentence(choices[0]), *[fixed] * (not offers)])
                ],
                offers=offers,
                tables=[intervals.intervals_table(choices, target_of(result.scenario))],
                charts=intervals.interval_charts(choices),
            )

        return build
