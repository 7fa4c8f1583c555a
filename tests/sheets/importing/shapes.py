"""A known series of doses, written in the shapes that publishers use. Each shape gives a header, rows and the
right total."""

import datetime as dt
from itertools import accumulate
from operator import itemgetter

DATES = ["date", "Fecha", "Datum", "report_date", "semaine du", "tarehe"]
DOSES = ["doses", "Dosis entregadas", "Anzahl", "value", "n", "dozi"]
REGIONS = ["region", "Provincia", "Kanton", "geo", "mkoa"]
PLACES = ["Río Alto", "Saint-Éloi", "Nord Est", "Côte d'Or", "Lakeside", "Málaga Sur", "Ostfeld", "Kisiwa"]
RESPELT = [
    "Rio Alto",
    "Saint Eloi",
    "Nord-Est",
    "Cote d’Or",
    "LAKESIDE ",
    "Malaga sur.",
    "Ost-Feld",
    "kisiwa",
]
STAGES = [
    ("Delivered", "Received"),
    ("DosesShipped", "DosesArrived"),
    ("asignadas", "entregadas"),
    ("zilizotumwa", "zilizopokelewa"),
]
LEDGERS = [
    ("Receipt", "Issue", "Discard"),
    ("IN", "OUT", "LOSS"),
    ("entrée", "sortie", "perte"),
    ("Zugang", "Abgang", "Verwurf"),
    ("mapokezi", "matoleo", "uharibifu"),
]


def days(rng, count=None, start=None, step=None):
    start = start or dt.date(2027, 1, 4) + dt.timedelta(rng.randrange(300))
    step = step or rng.choice([1, 7, 7, 14])
    return [start + dt.timedelta(step * place) for place in range(count or rng.choice([6, 9, 14, 25, 40]))]


def doses(rng, dates):
    size, pack = [40, 900, 60_000][dates[0].day % 3] * rng.uniform(1, 4), [1, 10][dates[0].day % 2]
    growth = rng.choice([0, 0, 0.05])
    return [pack * round(size * rng.uniform(0.3, 1.7) * (1 + growth * n)) for n in range(len(dates))]


def regional(rng, dates, least=2):
    return {place: doses(rng, dates) for place in PLACES[: rng.randint(least, 8)]}


def long_table(rng, dates, series, label=None, figure=None):
    rows = [[date, name, own[n]] for n, date in enumerate(dates) for name, own in series.items()]
    rows.sort(key=itemgetter(rng.randrange(2)))
    header = [rng.choice(DATES), label or rng.choice(REGIONS), figure or rng.choice(DOSES)]
    return header, rows[:: rng.choice([1, 1, -1])]


def running(series):
    return {name: list(accumulate(own)) for name, own in series.items()}


def total(series):
    return sum(map(sum, series.values()))


def sums(series):
    return list(map(sum, zip(*series, strict=True)))


def plain(rng):
    series = regional(rng, dates := days(rng), 1)
    return *long_table(rng, dates, series), total(series)


def revised_running_totals(rng):
    series = regional(rng, dates := days(rng), 1)
    totals = running(series)
    for own in totals.values():
        for place in rng.sample(range(2, len(own) - 1), rng.randint(0, 1 + len(own) // 10)):
            own[place] = round(own[place - 1] * rng.uniform(0.95, 0.999))
    return *long_table(rng, dates, totals), total(series)


def running_totals_with_a_slip(rng):
    own = doses(rng, dates := days(rng))
    totals = list(accumulate(own))
    place = rng.randrange(2, len(own) - 1)
    totals[place] = round(totals[place] * rng.choice([0, 0.1, 2, 10]))
    return *long_table(rng, dates, {"All": totals}), sum(own)


def running_totals_of_two_doses(rng):
    first = doses(rng, dates := days(rng))
    second = [0, 0, *(round(own * rng.uniform(0.7, 0.9)) for own in first[:-2])]
    names = rng.choice([("dose 1", "dose 2"), ("people_partial", "people_full"), ("kwanza", "pili")])
    rows = list(zip(dates, accumulate(first), accumulate(second), strict=True))
    return [rng.choice(DATES), *names], rows, sum(first + second)


def running_totals_that_restart(rng):
    rows, whole, places = [], 0, rng.randint(1, 3)
    label, figure = rng.choice(["season", "Jahr", "msimu", None]), rng.choice(["cumulative", "total", *DOSES])
    count, back_to_back = rng.choice([5, 8, 12]), rng.random() < 0.4
    for year in range(2025, 2025 + rng.randint(2, 3)):
        dates = days(rng, count, dt.date(year, 9, 1))
        dates = [dt.date(year, month, 28) for month in range(1, 13)] if back_to_back else dates
        for place in PLACES[:places]:
            whole += sum(own := doses(rng, dates))
            season = [f"{year}/{year - 1999}" if label == "season" else year] * bool(label)
            rows += [
                [*season, date, place, so_far] for date, so_far in zip(dates, accumulate(own), strict=True)
            ]
    return [*filter(None, [label]), rng.choice(DATES), rng.choice(REGIONS), figure], rows, whole


def running_totals_of_a_renamed_region(rng):
    series = regional(rng, dates := days(rng))
    header, rows = long_table(rng, dates, running(series), figure=rng.choice(["cumulative doses", *DOSES]))
    place, since = rng.randrange(len(series)), rng.choice(dates[2:-1])
    new = rng.choice([RESPELT[place], f"{PLACES[place]} Province", "New Name"])
    rows = [[date, new if name == PLACES[place] and date >= since else name, n] for date, name, n in rows]
    return header, rows, total(series)


def two_accounts_of_each_delivery(rng):
    sent = doses(rng, dates := days(rng))
    lag, loss = rng.randrange(2), rng.choice([0, 0.05])
    came = [0] * lag + [round(own * rng.uniform(1 - loss, 1)) for own in sent[: len(sent) - lag]]
    series = dict(zip(rng.choice(STAGES), (sent, came), strict=True))
    written = running(series) if rng.random() < 0.4 else series
    return *long_table(rng, dates, written, rng.choice(["type", "indicator", "aina", "stage"])), sum(sent)


def a_nation_among_its_regions(rng):
    series = regional(rng, dates := days(rng))
    unassigned = rng.choice([1, 1, 1.03])
    nation = [round(own * unassigned) for own in sums(series.values())]
    written = series | {rng.choice(["Ruritania", "RU", "National", "Total", "Nchi nzima"]): nation}
    written = running(written) if rng.random() < 0.4 else written
    return *long_table(rng, dates, written), total(series), sum(nation)


def stacked_breakdowns(rng):
    series = regional(rng, dates := days(rng))
    whole, rest = sums(series.values()), rng.choice(["All", "", "TOTAL", "zote", "-"])
    young = [round(own * rng.uniform(0.2, 0.6)) for own in whole]
    ages = {"18-49": young, "50+": [a - b for a, b in zip(whole, young, strict=True)]}
    layers = [(name, rest, own) for name, own in series.items()] + [(rest, *own) for own in ages.items()]
    layers += [(rest, rest, whole)] * rng.randrange(2)
    rows = [[date, place, age, own[n]] for n, date in enumerate(dates) for place, age, own in layers]
    if rng.random() < 0.3:
        rows = [[date, place if place != rest else age or "Ruritania", "", n] for date, place, age, n in rows]
    header = [rng.choice(DATES), rng.choice(REGIONS), rng.choice(["age", "umri"]), rng.choice(DOSES)]
    return header, rows, sum(whole)


def a_ledger(rng):
    received, rows = doses(rng, dates := days(rng, step=7)), []
    (came, went, lost), sign = rng.choice(LEDGERS), rng.choice([1, 1, -1])
    for date, own in zip(dates, received, strict=True):
        rows.append([date, came, own])
        for _ in range(issues := rng.randint(1, 3)):
            later = date + dt.timedelta(rng.randrange(6))
            rows.append([later, went, sign * round(own * rng.uniform(0.5, 0.95) / issues)])
        rows += [[date, lost, sign * (own // 40)]] * (rng.random() < 0.3)
    header = [rng.choice(DATES), rng.choice(["type", "movement", "aina", "description"]), rng.choice(DOSES)]
    return header, sorted(rows), sum(received)


def dates_in_titles(rng):
    series = regional(rng, dates := days(rng, rng.randint(2, 9)))
    title = rng.choice(["Allotment for week of {:%m/%d/%Y}", "doses_{:%Y_%m_%d}", "Livraison du {:%d.%m.%Y}"])
    written, last = running(series) if rng.random() < 0.3 and len(dates) > 4 else series, rng.randrange(2)
    rows = [[name, *own, *[sum(series[name])] * last] for name, own in written.items()]
    return [rng.choice(REGIONS), *map(title.format, dates), *["Total"] * last], rows, total(series)


def pasted_twice(rng):
    header, rows, whole = plain(rng)
    return header, rows + rows[rng.randrange(len(rows) // 2) :], whole


SHAPES = [
    plain,
    revised_running_totals,
    running_totals_with_a_slip,
    running_totals_of_two_doses,
    running_totals_that_restart,
    running_totals_of_a_renamed_region,
    two_accounts_of_each_delivery,
    a_nation_among_its_regions,
    stacked_breakdowns,
    a_ledger,
    dates_in_titles,
    pasted_twice,
]


def written(shape, rng):
    """The file's text, and the totals that are right: a nation may hold a little more than its regions."""
    header, rows, *totals = shape(rng)
    return "\n".join(",".join(map(str, row)) for row in (header, *rows)), totals
