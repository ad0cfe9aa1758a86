"""Reads a table's cells, as publishers and spreadsheets write them. Nonsense for a number raises ValueError."""

import re
from functools import lru_cache
from math import isfinite
from unicodedata import normalize

from ingest.formats import ship_types
from ingest.formats.times import DAY_S, DateOrder, epoch_time, find_time, spreadsheet_time
from ingest.formats.values import BEACON_ACTIVE_CODE, Number
from ingest.tables.columns import squeezed

_NOTHING = {"", "na", "nan", "nat", "n", "null", "none", "nil", "unknown", "undefined", "notavailable"}
_MMSI = re.compile(r"'?(\d{1,9}|\d{1,3}(?:[,.' \xa0\u202f\u2019]\d{3}){2})(?:[.,]0+)?", re.ASCII)
_PART = r"(\d+(?:[.,]\d+)?)"
_DEGREES = re.compile(
    rf"([-+NSEW]?) *{_PART}(?:[°º ] *(?:{_PART}(?:['\u2032 ] *(?:{_PART}[\"\u2033]?)?)?)?)? *([NSEW]?)"
)
_ACCOUNTANTS_MINUS = re.compile(r"^\((.+)\)$|^(.+)-$")
_MIDNIGHT = re.compile(r"[ T]00:00(?::00)?$")  # what a spreadsheet adds to a date
_THOUSANDS = re.compile(r"(1)[,.'\s\u2019](0(?!00)\d\d)(?:[.,]0+)?")
_EPOCH_DIGITS = (10, 13, 16)  # seconds, milliseconds and microseconds
_CLASS_B_WORDS = {"b", "classb", "aisb", "aisclassb", "bcs", "bso", "classbcs", "classbso"}

# The first of these words that a cell holds gives its code.
_STATUS_WORDS = {
    "sart": BEACON_ACTIVE_CODE,
    "reserved": 15,
    **dict.fromkeys(("undefined", "notdefined", "unknownvalue", "default"), 15),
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


def number(cell: str) -> Number:
    """A number, or None for a blank. A comma is always the decimal mark: no quantity in AIS needs thousands marked."""
    if not cell:
        return None
    try:
        value = float(cell)
    except ValueError:
        if squeezed(cell) in _NOTHING:
            return None
        plain = normalize("NFKC", cell).replace(",", ".").replace("\u2212", "-").strip().lstrip("'").rstrip("°")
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
    """An MMSI, or 0 for a blank."""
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
    """The text, or None for a blank."""
    return None if squeezed(cell) in _NOTHING else normalize("NFC", cell)


@lru_cache(maxsize=256)
def status_code(cell: str) -> Number:
    """The AIS code for a navigational status, from a number or from words."""
    words = squeezed(cell)
    code = next((code for word, code in _STATUS_WORDS.items() if word in words), None)
    return _number_or_none(cell) if code is None else code


@lru_cache(maxsize=256)
def ship_type(cell: str) -> Number:
    """The code for a ship's type, from a number or from words."""
    if grouped := _THOUSANDS.fullmatch(cell.strip()):  # MarineCadastre's 1004, as a spreadsheet shows it
        return int(grouped[1] + grouped[2])
    return _number_or_none(cell) or ship_types.from_words(cell)


@lru_cache(maxsize=256)
def second(cell: str) -> Number:
    """The second of a fix. A column of that name may hold something else, so nonsense is only None."""
    return _number_or_none(cell)


@lru_cache(maxsize=256)
def ais_class(cell: str) -> str | None:
    """Class "A" or "B", or None for a base station, an aid to navigation or an aircraft. A beacon counts as "A"."""
    words = squeezed(cell)
    if any(word in words for word in ("base", "aton", "airborne")):
        return None
    return "B" if words in _CLASS_B_WORDS else "A"


def moment(cell: str, date: str, order: DateOrder | None) -> float:
    """A time in epoch seconds. `date` is from a column of its own, if there is one."""
    if len(cell) in _EPOCH_DIGITS and cell.isdecimal() and (found := epoch_time(int(cell))):
        return found
    cell = " ".join(normalize("NFKC", cell).split())
    found = find_time(cell, order) or find_time(f"{_MIDNIGHT.sub('', date.strip())} {cell}", order)
    if not found and (count := number(cell)):
        found = epoch_time(count) if "e" not in cell.lower() else None
        found = found or spreadsheet_time(count)
    if not found and date and cell != date.strip() and (share := number(cell)) is not None and 0 <= share < 1:
        midnight = find_time(f"{_MIDNIGHT.sub('', date.strip())} 00:00", order) or spreadsheet_time(number(date) or 0)
        found = midnight and midnight + round(share * DAY_S, 2)  # a spreadsheet's time of day, left as a number
    if not found:
        raise ValueError(cell)
    return found


def _number_or_none(cell: str) -> Number:
    try:
        return number(cell)
    except ValueError:
        return None
