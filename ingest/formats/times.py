"""The ways that logs write a time. One with no zone is UTC."""

import re
from collections import Counter
from collections.abc import Iterable
from datetime import UTC, date, datetime
from enum import StrEnum

EARLIEST, LATEST = 946_684_800, 4_102_444_800  # 2000 and 2100: AIS is no older, so anything else is an unset clock
DAY_S = 86_400
_EPOCH_DAY = date(1970, 1, 1).toordinal()
_SPREADSHEET_EPOCH_DAYS = 25_569  # a spreadsheet counts days from 30 December 1899
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")

_WRITTEN = re.compile(
    r"""(?<![\w.])
    (?P<first>\d{4}|\d\d?|[a-z]{3,9})(?P<mark>[-/. ])\ ?(?P<second>\d\d?|[a-z]{3,9})[-/.,\ ]\ ?(?P<third>\d{4}|\d\d?)
    (?:T|_|,?\ +|[,;\t])(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<seconds>\d\d(?:[.,]\d+)?))?
    (?:\ ?(?P<half>[ap])\.?m\b\.?)?
    (?:\ ?(?:UTC|GMT)?(?P<sign>[-+])(?P<zone_hours>\d\d)(?::?(?P<zone_minutes>\d\d))?(?!\d)
      |\ (?P<zone_name>(?-i:[A-Z]{1,3}[SDE]T))\b)?""",
    re.VERBOSE | re.IGNORECASE | re.ASCII,
)
_COMPACT = re.compile(r"(?<![\w.])(20\d\d)(\d\d)(\d\d)[T_ -]?(\d\d)(\d\d)(\d\d(?:\.\d+)?)(?!\d)", re.ASCII)
_EPOCH = re.compile(r"(?<![\w.])([1-3]\d{9})(?:\.(\d+)|((?:\d{3}){1,3})(?:\.\d+)?)?(?![\w.])", re.ASCII)


class DateOrder(StrEnum):
    """The order of day, month and year in a date that is all numbers."""

    DAY_FIRST = "dmy"
    MONTH_FIRST = "mdy"
    YEAR_FIRST = "ymd"


class AmbiguousTimeError(ValueError):
    """A time that could be read in two ways."""


def utc_time(year: int, month: int, day: int, hour: int, minute: int, seconds: float) -> float | None:
    """Epoch seconds, or None if there is no such time in this century."""
    if not (0 <= hour < 24 and 0 <= minute < 60 and 0 <= seconds < 61):
        return None
    try:
        days = date(year + 2000 if 0 < year < 70 else year, month, day).toordinal() - _EPOCH_DAY
    except (ValueError, OverflowError):
        return None
    time = days * DAY_S + hour * 3600 + minute * 60 + seconds
    return float(time) if EARLIEST <= time < LATEST else None


def epoch_time(number: float) -> float | None:
    """Epoch seconds from seconds, milliseconds, microseconds or nanoseconds: only one gives a year in this century."""
    for per_second in (1, 1e3, 1e6, 1e9):
        if EARLIEST * per_second <= number < LATEST * per_second:
            return number / per_second
    return None


def spreadsheet_time(days: float) -> float | None:
    """Epoch seconds from a spreadsheet's count of days, or None if it is not in this century."""
    time = (days - _SPREADSHEET_EPOCH_DAYS) * DAY_S
    return round(time, 2) if EARLIEST <= time < LATEST else None


def iso_time(time: float) -> str:
    """A time as ISO 8601 in UTC, with milliseconds only where there are some."""
    text = datetime.fromtimestamp(round(time, 3), UTC).isoformat(timespec="milliseconds")
    return text.removesuffix("+00:00").removesuffix(".000") + "Z"


def find_time(text: str, order: DateOrder | None = None) -> float | None:
    """The time written anywhere in `text`."""
    if ":" in text and (written := _WRITTEN.search(text)):
        return _written_time(written, order)
    if compact := _COMPACT.search(text):
        year, month, day, hour, minute = map(int, compact.groups()[:5])
        return utc_time(year, month, day, hour, minute, float(compact[6]))
    if epochs := _EPOCH.findall(text):
        whole, fraction, finer = epochs[-1]  # in USCG lines the time is the last field
        return float(f"{whole}.{fraction or finer}")
    return None


def date_order_shown(text: str) -> DateOrder | None:
    """The order that a date such as 13/02/2024 gives away."""
    written = _WRITTEN.search(text)
    if not written or len(written["first"]) > 2 or not (written["first"] + written["second"]).isdigit():
        return None
    if _may_be_year_first(written):
        return None
    if int(written["first"]) > 12:
        return DateOrder.DAY_FIRST
    return DateOrder.MONTH_FIRST if int(written["second"]) > 12 else None


def usual_date_order(texts: Iterable[str]) -> DateOrder | None:
    """The order that most of the dates which give theirs away are in."""
    shown = Counter(filter(None, map(date_order_shown, texts)))
    return shown.most_common(1)[0][0] if shown else None


def _written_time(written: re.Match[str], order: DateOrder | None) -> float | None:
    if written["zone_name"]:
        raise AmbiguousTimeError(f'"{written[0]}" names its time zone. Write times in UTC, or with an offset (+02:00)')
    hour = int(written["hour"])
    if half := written["half"]:
        hour = hour % 12 + (12 if half in "pP" else 0)
    seconds = float((written["seconds"] or "0").replace(",", "."))
    time = utc_time(*_written_date(written, order), hour, int(written["minute"]), seconds)
    if time is None or not written["sign"]:
        return time
    offset = int(written["zone_hours"]) * 3600 + int(written["zone_minutes"] or 0) * 60
    return time - offset if written["sign"] == "+" else time + offset


def _written_date(written: re.Match[str], order: DateOrder | None) -> tuple[int, int, int]:
    first, second, third = _date_part(written["first"]), _date_part(written["second"]), int(written["third"])
    if written["first"].isalpha():
        return third, first, second
    if len(written["first"]) == 4 or (order is DateOrder.YEAR_FIRST and len(written["third"]) < 4):
        return first, second, third
    if _may_be_year_first(written) and not order:
        raise AmbiguousTimeError(f'"{written[0]}" could have the year first or last. Give --date-order ymd, dmy or mdy')
    if written["second"].isalpha() or first == second:
        return third, second, first
    order = date_order_shown(written[0]) or order or (DateOrder.DAY_FIRST if written["mark"] == "." else None)
    if order is None:
        raise AmbiguousTimeError(
            f'"{written[0]}" could have the day or the month first. Give --date-order dmy or --date-order mdy'
        )
    return (third, second, first) if order is DateOrder.DAY_FIRST else (third, first, second)


def _may_be_year_first(written: re.Match[str]) -> bool:
    """Whether a date such as 22-11-15 may have its year first. Nobody writes that with slashes or dots."""
    return written["mark"] == "-" and written["second"].isdigit() and len(written["first"] + written["third"]) == 4


def _date_part(text: str) -> int:
    if text.isdigit():
        return int(text)
    month = text[:3].lower()
    return _MONTHS.index(month) + 1 if month in _MONTHS else 0
