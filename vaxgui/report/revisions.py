"""What an update does to the record: what is added, what changes from what, and what goes."""

from collections.abc import Iterator, Sequence

from vaxgui.scenario.live.reports import Revision
from vaxgui.scenario.live.standing import Standing
from vaxgui.text.formats import count, labelled, short_day
from vaxgui.text.translation import marked, tr, trn

_MOST_LISTED = 200
_WHAT = {
    "booster": marked("Boosters"),
    "first": marked("First doses"),
    "second": marked("Second doses"),
    "delivered": marked("Delivered"),
    "invited": marked("Invited"),
    "booked": marked("Booked"),
    "stock": marked("Stock"),
    "lost": marked("Lost"),
    "moved": marked("Moved"),
    "shipments": marked("On the road"),
}


def revision_sentences(revisions: Sequence[Revision]) -> Iterator[str]:
    """A summary, then each figure: first those that were on record, which is where damage would show."""
    if not revisions:
        yield tr("The record does not change.")
        return
    added, gone = (sum(getattr(own, end) is None for own in revisions) for end in ("before", "after"))
    sums = {"added": count(added), "changed": count(len(revisions) - added - gone), "removed": count(gone)}
    yield tr("Figures added: {added}. Changed: {changed}. Removed: {removed}.", **sums)
    in_order = sorted(revisions, key=lambda own: (own.before is None, own.was_assumed, own.assumed))
    yield from map(_sentence, in_order[:_MOST_LISTED])
    if more := len(revisions[_MOST_LISTED:]):
        yield trn("{n} more", "{n} more", more)


def subject_of(revision: Revision) -> str:
    own = revision.identity
    what = tr(_WHAT[own.figure if revision.table == "given" else revision.table])
    return ", ".join(filter(None, (what, short_day(own.date), own.region, own.group, own.vaccine, own.lot)))


def _sentence(revision: Revision) -> str:
    before, after = (
        tr("{doses} (assumed)", doses=count(figure or 0)) if assumed else count(figure or 0)
        for figure, assumed in ((revision.before, revision.was_assumed), (revision.after, revision.assumed))
    )
    if revision.after is None:
        return labelled(subject_of(revision), tr("{doses} is removed", doses=before))
    return labelled(subject_of(revision), after if revision.before is None else f"{before} → {after}")


def count_sentences(standing: Standing, revisions: Sequence[Revision]) -> Iterator[str]:
    """Each new count that differs from the book."""
    new = {
        (own.identity.vaccine, own.identity.date, own.identity.region)
        for own in revisions
        if own.table == "stock"
    }
    for vaccine, book in standing.books.items():
        for date, region, counted, expected in book.differences:
            if (vaccine, date, region or "") in new:
                sign = "+" if counted > expected else "−"
                figures = {
                    "counted": count(counted),
                    "book": count(expected),
                    "gap": sign + count(abs(counted - expected)),
                }
                place = ", ".join(filter(None, (region, vaccine)))
                yield labelled(place, tr("counted {counted}, where the book has {book} ({gap}).", **figures))
