"""Finds the header of a table of decoded AIS, and what each of its columns holds."""

import csv
import re
from dataclasses import dataclass

from ingest.errors import IngestError
from ingest.formats.nmea import AIS_SENTENCE_START
from ingest.lines import MAX_LINE_BYTES, as_text
from ingest.recording import INPUT_TYPES
from ingest.tables import units

HEADER_LINES = 50  # a title and notes may stand above the header
DELIMITERS = ",;\t|"
OFFSETS = ("to_bow", "to_stern", "to_port", "to_starboard")
INPUT_LINE = re.compile(rf'\{{.*?"type" *: *"(?:{"|".join(INPUT_TYPES)})"'.encode())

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
    "station": "typeofmobile transceiverclass transcieverclass transceiver aisclass vesselclass shipclass reportclass "
    "classtype class",
    "second": "utcsecond utcsec second",
    "name": "vesselname shipname name",
    "call_sign": "callsign radiocallsign",
    "ship_type": "shiptype vesseltype shipandcargotype typeofship typename type",
    "destination": "destination dest",
    "draught": "draught draft",
    "length": "length shiplength vessellength loa",
    "beam": "width beam breadth shipwidth vesselwidth",
    "antenna_ahead": "antennaahead",
    "antenna_starboard": "antennastarboard",
    "to_bow": "tobow dimbow dimtobow dimensiontobow dimensionbow dimensiona dima sizea refa bow a",
    "to_stern": "tostern dimstern dimtostern dimensiontostern dimensionstern dimensionb dimb sizeb refb stern b",
    "to_port": "toport dimport dimtoport dimensiontoport dimensionport dimensionc dimc sizec refc port c",
    "to_starboard": "tostarboard dimstarboard dimstar dimtostarboard dimensiontostarboard dimensionstarboard "
    "dimensiond dimd sized refd starboard d",
}
_ANGLE = dict.fromkeys(("deg", "degrees", "dd", "true", "degtrue", "wgs84"), 1.0)
_SIZE = dict.fromkeys(("m", "metres", "meters"), 1.0) | dict.fromkeys(("ft", "feet"), 0.3048)
_SPEED = (
    dict.fromkeys(("kn", "kt", "kts", "knots"), 1.0)
    | dict.fromkeys(("knotsx10", "x10"), units.TENTHS_OF_A_KNOT.scale)
    | dict.fromkeys(("ms", "mps"), units.METRES_A_SECOND.scale)
    | dict.fromkeys(("kmh", "kph"), units.KILOMETRES_AN_HOUR.scale)
)
# What may follow a name, and what then turns the column's numbers into our own unit.
_UNITS = {
    **dict.fromkeys(("time", "date"), dict.fromkeys(("utc", "gmt", "z", "s", "ms", "iso"), 1.0)),
    **dict.fromkeys(("lat", "lon", "cog", "heading"), _ANGLE),
    **dict.fromkeys(("draught", "length", "beam", "antenna_ahead", "antenna_starboard", *OFFSETS), _SIZE),
    "sog": _SPEED,
    "turn": {"degmin": 1.0},
}
_SPELLINGS = {
    field: {name + unit: scale for name in names.split() for unit, scale in ({"": 1.0} | _UNITS.get(field, {})).items()}
    for field, names in _NAMES.items()
}
_RAW_COLUMNS = {"nmea", "sentence", "message", "raw"}
_NMEA_SENTENCE = re.compile(rb"[$!][A-Z][A-Z0-9]{3,7},")

# The Danish Maritime Authority's files from before 2016 have these columns, less the last four, and no header.
_DANISH_TITLES = (
    *("Timestamp", "Type of mobile", "MMSI", "Latitude", "Longitude", "Navigational status", "ROT", "SOG", "COG"),
    *("Heading", "IMO", "Callsign", "Name", "Ship type", "Cargo type", "Width", "Length"),
    *("Type of position fixing device", "Draught", "Destination", "ETA", "Data source type", "A", "B", "C", "D"),
)
_DANISH_WIDTHS = (22, 26)
_DANISH_STATION = re.compile(r"class[ab]|basestation|aton|sarairborne|searchandrescue|manoverboard|emergency")
_DANISH_SOURCE = _DANISH_TITLES.index("Data source type")


@dataclass(frozen=True)
class Header:
    """What the columns of a table hold."""

    line: int  # the last above the rows, counted from 0
    delimiter: str
    titles: list[str]
    places: dict[str, int]  # of the column for each field that the table has
    scales: dict[str, float]  # for each of those, what turns its numbers into our own unit

    def is_titled(self, title: str) -> bool:
        """Whether a column has this title, once squeezed."""
        return title in map(squeezed, self.titles)


def squeezed(text: str) -> str:
    """The text in lower case, with only its letters and digits."""
    return re.sub(r"[\W_]", "", text).lower()


def split_row(text: str, delimiter: str) -> list[str]:
    """The cells in a line of CSV."""
    if '"' not in text:
        return text.split(delimiter)
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:
        return [text]


def find_header(log: str, lines: list[bytes]) -> Header | None:
    """The header in a log's first lines, or None if it is no table. Raises IngestError for a missing column."""
    nearest: Header | None = None
    for number, line in enumerate(lines[:HEADER_LINES]):
        if INPUT_LINE.match(line):
            continue
        if re.search(rb'\{\s*"', line) or AIS_SENTENCE_START.search(line):
            return None
        for delimiter in () if _NMEA_SENTENCE.search(line) else DELIMITERS:
            titles = [title.strip() for title in split_row(as_text(line[:MAX_LINE_BYTES]), delimiter)]
            if _is_danish_row(titles):
                titles = list(_DANISH_TITLES[: max(width for width in _DANISH_WIDTHS if width <= len(titles))])
                full = (at for at, each in enumerate(lines) if each.count(delimiter.encode()) >= len(titles) - 1)
                return Header(next(full, number) - 1, delimiter, titles, *places_of(titles))
            header = Header(number, delimiter, titles, *places_of(titles))
            if not _missing(header):
                return header
            if _likeness(header) > (_likeness(nearest) if nearest else 2):
                nearest = header
    if nearest and not any(map(nearest.is_titled, _RAW_COLUMNS)):
        raise _no_column(f"{log}, line {nearest.line + 1}", nearest)
    return None


def header_of(log: str, titles: list[str]) -> Header:
    """The header of a table whose titles are known. Raises IngestError if a needed column is missing."""
    header = Header(-1, "", titles, *places_of(titles))
    if _missing(header):
        raise _no_column(log, header)
    return header


def places_of(titles: list[str]) -> tuple[dict[str, int], dict[str, float]]:
    """The place among the titles of each field that they name, and the scale of its unit."""
    names = [squeezed(title) for title in titles]
    places, scales = {}, {}
    for field, spellings in _SPELLINGS.items():
        if name := next((each for each in spellings if each in names), None):
            places[field], scales[field] = names.index(name), spellings[name]
    if "to_port" in places and "to_starboard" not in places:  # then "port" is a harbour
        del places["to_port"]
    return places, scales


def _is_danish_row(row: list[str]) -> bool:
    if len(row) < min(_DANISH_WIDTHS) or any(row[max(_DANISH_WIDTHS) :]):
        return False
    has_its_words = _DANISH_STATION.match(squeezed(row[1])) or squeezed(row[_DANISH_SOURCE]) == "ais"
    return bool(has_its_words) and all(cell[:1].isdecimal() for cell in (row[0], row[2]))


def _likeness(header: Header) -> int:
    """How many of the titles that we know it has. A single letter may be anything, and does not count."""
    return sum(len(header.titles[place]) > 1 for place in header.places.values())


def _missing(header: Header) -> list[str]:
    """The needed columns that a table lacks. One of names and sizes alone is of use too, beside one of positions."""
    found = header.places.keys()
    of_particulars = found & {"name", "length"} and not found & {"lat", "lon", "sog", "cog"}
    needed = {"mmsi": "MMSI"} | ({} if of_particulars else {"lat": "latitude", "lon": "longitude"})
    return [title for field, title in needed.items() if field not in found]


def _no_column(place: str, header: Header) -> IngestError:
    return IngestError(
        f"{place}: the table has no column named {' or '.join(_missing(header))}. "
        f"Its columns are: {', '.join(header.titles)[:300]}"
    )
