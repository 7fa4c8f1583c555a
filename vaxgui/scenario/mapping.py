"""How the tables from one source are read: what each column is, and how its cells are written.

A planner's answers and a script's flags edit a mapping. Whatever they leave open, the importer proposes.
"""

from typing import Annotated, Literal

from pydantic import Field

from vaxgui.scenario.values import Flag, Record, Text
from vaxgui.text.habits import Mark, Order

# "any" is whatever a table counts by date, as long as it is no stock or population.
Measure = Literal["any", "deliveries", "given", "people", "capacity", "population", "stock"]
Facet = Literal["vaccine", "dose", "region", "group"]
Role = Literal["date", "figure", Facet, "expiry", "lot", "per_pack", "filter", "add_up", "check", "ignore"]
Dose = Literal["", "first", "second", "booster"]
Doubt = Literal["dates", "measure", "total"]
Values = dict[Text, tuple[Text, ...]]


class Label(Record):
    """What a heading or a cell stands for: “Moderna - 1st dose” is a vaccine and a dose."""

    vaccine: Text = ""
    dose: Dose = ""
    region: Text = ""
    group: Text = ""
    date: Text = ""
    summary: Literal["", "sum", "average"] = ""


class Mapping(Record):
    """Columns go by their headings. None leaves a choice to be detected.

    `headings` are set once the mapping is confirmed: it then belongs to tables with those headings.
    `header_row` counts from 1, and 0 is no header. No column has a role that is `absent`. `parts` say what
    each column of figures counts, and `labels` what the cells of other columns say. Only rows with a value
    in `keep` count, unless it is empty, and none with a value in `drop`. `seen` are the values that those
    columns had when the mapping was confirmed. `goes_to` has the scenario's vaccine for each product.
    """

    measure: Measure = "any"
    headings: tuple[Text, ...] = ()
    sheet: Text | None = None
    header_row: Annotated[int, Field(strict=True, ge=0)] | None = None
    across: Flag | None = None
    roles: dict[Text, Role] = Field(default_factory=dict)
    absent: tuple[Role, ...] = ()
    parts: dict[Text, Label] = Field(default_factory=dict)
    labels: dict[Text, dict[Text, Label]] = Field(default_factory=dict)
    keep: Values = Field(default_factory=dict)
    drop: Values = Field(default_factory=dict)
    seen: Values = Field(default_factory=dict)
    rename: dict[Text, Text] = Field(default_factory=dict)
    count_rows: Flag = False
    cumulative: Flag | None = None
    restarts: Flag | None = None
    corrections: Flag | None = None
    repeats: Flag | None = None
    multiply: Annotated[float, Field(gt=0, le=1e9)] | None = None
    date_order: Order | None = None
    year: Annotated[int, Field(strict=True, ge=1, le=9000)] | None = None
    weeks: Literal["iso", "sunday"] | None = None
    swapped: Flag | None = None
    decimal: Mark | None = None
    fill_down: Flag = False
    skip_unreadable: Flag = False
    keep_totals: Flag = False
    confirmed: tuple[Doubt, ...] = ()
    goes_to: dict[Text, Text | None] = Field(default_factory=dict)
    meaning: Text = ""
