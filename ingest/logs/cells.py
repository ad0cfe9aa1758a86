"""What a table's cells say, as publishers and spreadsheets write it. Each reader raises ValueError for nonsense."""

import re
from functools import lru_cache
from math import isfinite
from unicodedata import normalize

from ingest.formats.times import DateOrder, epoch_time, find_time, spreadsheet_time
from ingest.formats.values import Number
from ingest.logs.columns import squeezed

_NOTHING = {"", "na", "nan", "nat", "n", "null", "none", "nil", "unknown", "undefined", "notavailable"}
_MMSI = re.compile(r"'?(\d{1,9}|\d{1,3}(?:[,.' \xa0\u202f\u2019]\d{3}){2})(?:[.,]0+)?", re.ASCII)
_PART = r"(\d+(?:[.,]\d+)?)"
_DEGREES = re.compile(
    rf"([-+NSEW]?) *{_PART}(?:[°º ] *(?:{_PART}(?:['\u2032 ] *(?:{_PART}[\"\u2033]?)?)?)?)? *([NSEW]?)"
)
_ACCOUNTANTS_MINUS = re.compile(r"^\((.+)\)$|^(.+)-$")
_MIDNIGHT = re.compile(r"[ T]00:00(?::00)?$")  # what a spreadsheet adds to a date

# The first of these words that a cell holds gives its code.
_STATUS_WORDS = {
    "reserved": 15,
    "anchor": 1,
    "command": 2,
    "restricted": 3,
    "constrained": 4,
    "moored": 5,
    "aground": 6,
    "fishing": 7,
    "sailing": 8,
    "astern": 11,
    "alongside": 12,
    "underway": 0,
}
_SHIP_TYPE_WORDS = {
    "wig": 20,
    "fishing": 30,
    "towinglong": 32,
    "towing": 31,
    "dredg": 33,
    "diving": 34,
    "military": 35,
    "sailing": 36,
    "pleasure": 37,
    "hsc": 40,
    "highspeed": 40,
    "pilot": 50,
    "sar": 51,
    "rescue": 51,
    "tug": 52,
    "tender": 53,
    "pollution": 54,
    "law": 55,
    "medical": 58,
    "passenger": 60,
    "cargo": 70,
    "tanker": 80,
    "other": 90,
}


def number(cell: str) -> Number:
    """No quantity in AIS reaches a thousand with decimals to spare, so a comma is always the decimal mark."""
    if not cell:
        return None
    try:
        value = float(cell)
    except ValueError:
        if squeezed(cell) in _NOTHING:
            return None
        plain = cell.replace(",", ".").replace("\u2212", "-").strip().lstrip("'").rstrip("°")
        value = float(_ACCOUNTANTS_MINUS.sub(r"-\1\2", plain))
    return value if isfinite(value) else None


def degrees(cell: str) -> Number:
    """Decimal degrees, or degrees and minutes such as 55°14.13'N."""
    try:
        return number(cell)
    except ValueError:
        if not (found := _DEGREES.fullmatch(cell.strip().upper())):
            raise
    before, *parts, after = found.groups()
    value = sum(float(part.replace(",", ".")) / 60**place for place, part in enumerate(parts) if part)
    return -value if {before, after} & {"-", "S", "W"} else value


def mmsi(cell: str) -> int:
    if cell.isdecimal() and len(cell) < 10:
        return int(cell)
    if found := _MMSI.fullmatch(cell.strip()):
        return int(re.sub(r"\D", "", found[1]))
    if squeezed(cell) in _NOTHING:
        return 0
    if re.fullmatch(r"\d[.,]\d{8,}E\+?0?8", cell.strip().upper()):  # with fewer digits, some have been lost
        return round(number(cell) or 0)
    raise ValueError(cell)


def text(cell: str) -> str | None:
    return None if squeezed(cell) in _NOTHING else cell


@lru_cache(maxsize=256)
def status_code(cell: str) -> Number:
    return _code(cell, _STATUS_WORDS)


@lru_cache(maxsize=256)
def ship_type(cell: str) -> Number:
    return _code(cell, _SHIP_TYPE_WORDS)


@lru_cache(maxsize=256)
def ship_class(cell: str) -> str | None:
    """Class A or B, or None for a station that is no ship."""
    words = squeezed(cell)
    if any(word in words for word in ("base", "aton", "airborne", "transponder", "overboard", "pirb")):
        return None
    return "B" if words in ("b", "classb") else "A"


def moment(cell: str, date: str, order: DateOrder | None) -> float:
    """`date` is from a column of its own, if there is one."""
    cell = " ".join(normalize("NFKC", cell).split())
    found = find_time(cell, order) or find_time(f"{_MIDNIGHT.sub('', date.strip())} {cell}", order)
    if not found and (count := number(cell)):
        found = epoch_time(count) if "e" not in cell.lower() else None
        found = found or spreadsheet_time(count)
    if not found:
        raise ValueError(cell)
    return found


def _code(cell: str, codes: dict[str, int]) -> Number:
    try:
        return number(cell)
    except ValueError:
        words = squeezed(cell)
        return next((code for word, code in codes.items() if word in words), None)
