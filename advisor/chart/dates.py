"""The days on which a charted object is in force, and on which a chart therefore changes."""

import re
from calendar import monthrange
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta
from typing import NamedTuple

from advisor.chart.notes import listed

ONE_DAY = timedelta(days=1)
_YEARS_SEARCHED = range(-4, 5)  # either side of a day, for the ends of a season: enough to reach a 29 February

_DATE = re.compile(r"(\d{4})(?:[-/.]?(\d\d)(?:[-/.]?(\d\d))?)?")  # the year first: any other order is ambiguous
_DAY_OF_EVERY_YEAR = re.compile(r"(?:--|----|(?=\d\d-))(\d\d)(?:-?(\d\d)|--)?")

MonthDay = tuple[int, int]


def today() -> date:
    """The present day in UTC."""
    return datetime.now(UTC).date()


@dataclass(frozen=True)
class Period:
    """A run of days, both ends included. By default it is all time."""

    first: date = date.min
    last: date = date.max

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __and__(self, other: "Period") -> "Period":
        return Period(max(self.first, other.first), min(self.last, other.last))

    def __str__(self) -> str:
        ends = [f"from {self.first}"] * (self.first > date.min) + [f"until {self.last}"] * (self.last < date.max)
        return " ".join(ends) or "always"


ALWAYS = Period()


class DateFields(NamedTuple):
    """An object's dates as its source writes them: DATSTA, DATEND, PERSTA and PEREND in S-57."""

    start: object = None
    end: object = None
    season_start: object = None
    season_end: object = None


@dataclass(frozen=True)
class Validity:
    """When an object is in force: within a period and, if it is seasonal, between two days of each year."""

    period: Period = ALWAYS
    season: tuple[MonthDay, MonthDay] | None = None

    @classmethod
    def parse(cls, fields: DateFields) -> "Validity":
        """Read ISO 8601 dates, with or without hyphens. Raises ValueError for any other form."""
        start, end, season_start, season_end = (str(field or "").strip() for field in fields)
        period, season = _period(start, end), None
        if _DAY_OF_EVERY_YEAR.fullmatch(season_start) or _DAY_OF_EVERY_YEAR.fullmatch(season_end):
            season = _month_day(season_start, 1), _month_day(season_end, 31)
        else:
            period &= _period(season_start, season_end)  # a season with a year is that year's only
        if period.first > period.last:
            raise ValueError("it ends before it begins")
        return cls(period, season)

    def __contains__(self, day: date) -> bool:
        if day not in self.period or self.season is None:
            return day in self.period
        (opens, closes), now = self.season, (day.month, day.day)
        return opens <= now <= closes if opens <= closes else now >= opens or now <= closes

    def unchanged_round(self, day: date) -> Period:
        """The days before and after this one on which the object is, or is not, in force just as on this one."""
        changes = [each for each in self._possible_changes(day) if (each in self) != (each - ONE_DAY in self)]
        return Period(
            max((each for each in changes if each <= day), default=date.min),
            min((each - ONE_DAY for each in changes if each > day), default=date.max),
        )

    def _possible_changes(self, day: date) -> Iterator[date]:
        ends = [end for end in (self.period.first, self.period.last) if date.min < end < date.max]
        years = {each.year + step for each in (day, *ends) for step in _YEARS_SEARCHED} & set(range(2, date.max.year))
        for month, number in self.season or ():
            ends += [date(year, month, min(number, monthrange(year, month)[1])) for year in years]
        return (end + later for end in ends for later in (timedelta(), ONE_DAY))


def _period(start: str, end: str) -> Period:
    return Period(_days_of(start).first if start else date.min, _days_of(end).last if end else date.max)


def _days_of(text: str) -> Period:
    """The one day, the month or the year that a date names."""
    if not (found := _DATE.fullmatch(text)):
        raise ValueError(f"{text!r:.30} is not a date")
    year, month, day = int(found[1]), found[2], found[3]
    last_month = int(month or 12)
    return Period(
        date(year, int(month or 1), int(day or 1)), date(year, last_month, int(day or monthrange(year, last_month)[1]))
    )


def _month_day(text: str, default_day: int) -> MonthDay:
    if not (found := _DAY_OF_EVERY_YEAR.fullmatch(text)):
        whole = _days_of(text)
        day = whole.first if default_day == 1 else whole.last
        return day.month, day.day
    date(2000, int(found[1]), int(found[2] or 1))  # raises for a day that not even a leap year has
    return int(found[1]), int(found[2] or default_day)


class DateFilter:
    """Says which objects of a chart are in force on one day, and keeps account of those that depend on the day."""

    def __init__(self, day: date) -> None:
        self.day = day
        self.unchanged = ALWAYS  # the days on which every object seen so far is as on this day
        self._left_out: list[str] = []
        self._unreadable: list[str] = []
        self._changing = defaultdict[date, list[str]](list)  # by the last day before the change

    def keeps(self, label: str, fields: DateFields) -> bool:
        """Whether an object is in force. One whose dates cannot be read is kept, since it may be a danger."""
        if not any(fields):
            return True
        try:
            validity = Validity.parse(fields)
        except ValueError:
            self._unreadable.append(label)
            return True
        unchanged = validity.unchanged_round(self.day)
        self.unchanged &= unchanged
        self._changing[unchanged.last].append(label)
        if self.day not in validity:
            self._left_out.append(f"{label} ({'out of season' if self.day in validity.period else validity.period})")
        return self.day in validity

    def doubts(self) -> Iterator[str]:
        if self._left_out:
            yield f"left out, as not in force on {self.day}: {listed(self._left_out)}"
        if (last := self.unchanged.last) < date.max:
            yield f"the chart changes on {last + ONE_DAY}, when these begin or end: {listed(self._changing[last])}"
        if self._unreadable:
            yield f"taken to be in force, as its dates cannot be read: {listed(self._unreadable)}"
