"""Finds the header of a table of decoded AIS, and what each of its columns holds."""

import csv
import re
from dataclasses import dataclass

from ingest.errors import IngestError
from ingest.formats.nmea import AIS_SENTENCE_START
from ingest.lines import as_text

HEADER_LINES = 50  # a title and notes may stand above the header
DELIMITERS = ",;\t|"

# Names as they are once letter case, spaces and punctuation are gone. Where a table has two, the earlier here wins.
_NAMES = {
    "mmsi": "mmsi userid mmsinumber mmsino mmsinr sourcemmsi vesselmmsi shipmmsi ssvid",
    "time": "basedatetime timestamp datetime time positiontime positiontimestamp msgtime rxtime reporttime tstamp "
    "unixtime epoch epochtime dtg dtpos timeoffix receivedat received ts t",
    "date": "date day",
    "lat": "lat latitude y",
    "lon": "lon longitude long lng x",
    "sog": "sog speedoverground speed",
    "cog": "cog courseoverground course",
    "heading": "heading trueheading hdg",
    "turn": "rot rateofturn turn",
    "status": "navigationalstatus navigationstatus navstatus navstat status",
    "station": "typeofmobile transceiverclass transcieverclass transceiver aisclass class",
    "name": "vesselname shipname name",
    "ship_type": "shiptype vesseltype shipandcargotype typeofship type",
    "destination": "destination dest",
    "draught": "draught draft",
    "length": "length shiplength vessellength loa",
    "beam": "width beam breadth shipwidth vesselwidth",
    "to_bow": "tobow dimbow dimensiontobow dima sizea a",
    "to_stern": "tostern dimstern dimensiontostern dimb sizeb b",
    "to_port": "toport dimport dimensiontoport dimc sizec c",
    "to_starboard": "tostarboard dimstarboard dimensiontostarboard dimd sized d",
}
_ANGLE = dict.fromkeys(("deg", "degrees", "dd", "true", "degtrue", "wgs84"), 1.0)
_SIZE = dict.fromkeys(("m", "metres", "meters"), 1.0) | dict.fromkeys(("ft", "feet"), 0.3048)
_SPEED = (
    dict.fromkeys(("kn", "kt", "kts", "knots"), 1.0)
    | dict.fromkeys(("knotsx10", "x10"), 0.1)
    | dict.fromkeys(("ms", "mps"), 3600 / 1852)
    | dict.fromkeys(("kmh", "kph"), 1000 / 1852)
)
# What may follow a name, and what then turns the column's numbers into our own unit.
_UNITS = {
    **dict.fromkeys(("time", "date"), dict.fromkeys(("utc", "gmt", "z", "s", "ms", "iso"), 1.0)),
    **dict.fromkeys(("lat", "lon", "cog", "heading"), _ANGLE),
    **dict.fromkeys(("draught", "length", "beam", "to_bow", "to_stern", "to_port", "to_starboard"), _SIZE),
    "sog": _SPEED,
    "turn": {"degmin": 1.0},
}
_SPELLINGS = {
    field: {name + unit: scale for name in names.split() for unit, scale in ({"": 1.0} | _UNITS.get(field, {})).items()}
    for field, names in _NAMES.items()
}
_RAW_COLUMNS = {"nmea", "sentence", "message", "raw"}


@dataclass(frozen=True)
class Header:
    line: int  # counted from 0
    delimiter: str
    titles: list[str]
    places: dict[str, int]
    scales: dict[str, float]

    def is_titled(self, title: str) -> bool:
        return title in map(squeezed, self.titles)


def squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", text).lower()


def split_row(text: str, delimiter: str) -> list[str]:
    if '"' not in text:
        return text.split(delimiter)
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [text]


def find_header(log: str, lines: list[bytes]) -> Header | None:
    """None if the log is no such table."""
    nearest: Header | None = None
    for number, line in enumerate(lines[:HEADER_LINES]):
        if re.search(rb'\{\s*"', line) or AIS_SENTENCE_START.search(line):
            return None
        for delimiter in DELIMITERS:
            header = _header(number, as_text(line), delimiter)
            if not _missing(header):
                return header
            if len(header.places) > (len(nearest.places) if nearest else 2):
                nearest = header
    if nearest and not any(map(nearest.is_titled, _RAW_COLUMNS)):
        raise IngestError(
            f"{log}, line {nearest.line + 1}: the table has no column named {' or '.join(_missing(nearest))}. "
            f"Its columns are: {', '.join(nearest.titles)[:300]}"
        )
    return None


def _header(number: int, text: str, delimiter: str) -> Header:
    titles = [title.strip() for title in split_row(text, delimiter)]
    names = [squeezed(title) for title in titles]
    places, scales = {}, {}
    for field, spellings in _SPELLINGS.items():
        if name := next((each for each in spellings if each in names), None):
            places[field], scales[field] = names.index(name), spellings[name]
    return Header(number, delimiter, titles, places, scales)


def _missing(header: Header) -> list[str]:
    """A table of names and sizes alone is of use too, beside one of positions."""
    found = header.places.keys()
    of_particulars = found & {"name", "length"} and not found & {"lat", "lon", "sog", "cog"}
    needed = {"mmsi": "MMSI"} | ({} if of_particulars else {"lat": "latitude", "lon": "longitude"})
    return [title for field, title in needed.items() if field not in found]
