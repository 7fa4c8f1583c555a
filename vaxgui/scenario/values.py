"""The kinds of value that a scenario holds."""

import datetime as dt
import re
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from vaxgui.scenario import limits
from vaxgui.text.translation import tr


class Record(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _day(value: Any) -> dt.date:
    if isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value.strip()):
        try:
            value = dt.date.fromisoformat(value.strip())
        except ValueError:
            raise ValueError(tr("is not a day of the calendar")) from None
    if type(value) is not dt.date:
        raise ValueError(tr("must be a date written year-month-day, such as 2027-03-01"))
    if not limits.FIRST_YEAR <= value.year <= limits.LAST_YEAR:
        raise ValueError(
            tr("must lie in the years {first} to {last}", first=limits.FIRST_YEAR, last=limits.LAST_YEAR)
        )
    return value


def _storable(text: str) -> str:
    if re.search("[\ud800-\udfff]", text):
        raise ValueError(tr("holds half of a character; type it again"))
    return text


def _named(text: str) -> str:
    if not text.strip():
        raise ValueError(tr("must not be empty"))
    return text


ROWS = Field(max_length=limits.ROWS)
Day = Annotated[dt.date, BeforeValidator(_day)]
Flag = Annotated[bool, Field(strict=True)]
Text = Annotated[str, Field(strict=True, max_length=30_000), AfterValidator(_storable)]
Name = Annotated[str, Field(strict=True, max_length=200), AfterValidator(_storable), AfterValidator(_named)]
Number = Annotated[float, Field(strict=True)]
Share = Annotated[float, Field(strict=True, ge=0, le=1), "percent"]
Loss = Annotated[float, Field(strict=True, ge=0, lt=1), "percent"]
Risk = Annotated[float, Field(strict=True, gt=0, lt=1), "percent"]
Target = Annotated[float, Field(strict=True, gt=0, le=1), "percent"]
Correlation = Annotated[float, Field(strict=True, ge=-1, le=1)]
Doses = Annotated[float, Field(strict=True, ge=0, le=limits.DOSES), "amount"]
Weight = Annotated[float, Field(strict=True, ge=0, le=limits.COST)]
Count = Annotated[int, Field(strict=True, ge=0, le=limits.DOSES), BeforeValidator(_whole)]
Size = Annotated[int, Field(strict=True, ge=1, le=limits.DOSES), BeforeValidator(_whole)]
People = Annotated[int, Field(strict=True, ge=0, le=limits.PEOPLE), BeforeValidator(_whole)]
Population = Annotated[int, Field(strict=True, ge=1, le=limits.PEOPLE), BeforeValidator(_whole)]
Periods = Annotated[int, Field(strict=True, ge=0, le=limits.INTERVAL_PERIODS), BeforeValidator(_whole)]
Gap = Annotated[int, Field(strict=True, ge=1, le=limits.INTERVAL_PERIODS), BeforeValidator(_whole)]
Life = Annotated[int, Field(strict=True, ge=1, le=limits.SHELF_LIFE_DAYS), BeforeValidator(_whole)]
Teams = Annotated[int, Field(strict=True, ge=0, le=limits.TEAMS), BeforeValidator(_whole)]
TeamDoses = Annotated[int, Field(strict=True, ge=1, le=limits.TEAM_DOSES), BeforeValidator(_whole)]
DaysAWeek = Annotated[int, Field(strict=True, ge=1, le=7), BeforeValidator(_whole)]
Horizon = Annotated[int, Field(strict=True, ge=1, le=limits.FIRST_DOSE_PERIODS), BeforeValidator(_whole)]
