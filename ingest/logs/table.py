"""The rows of a table of decoded AIS to reports: the Danish Maritime Authority's, MarineCadastre's, or the like."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import TypeVar

from ingest.errors import IngestError
from ingest.formats.sizes import Hull
from ingest.formats.times import AmbiguousTimeError, DateOrder, date_order_shown, usual_date_order
from ingest.formats.values import NO_RATE_TURN_CODE, Number, position_report, static_report, turn_rate
from ingest.lines import MAX_LINE_BYTES, as_text
from ingest.logs import cells
from ingest.logs.columns import Header, split_row
from ingest.picture import MAX_SHIPS
from ingest.reports import PositionReport, Report, StaticReport
from ingest.tally import Cause, RejectError, Tally

PARTICULARS_EVERY_S = 360.0  # each row repeats them; they are passed on as often as a ship sends them
DOUBTS_IN_A_ROW = 2  # so few doubtful dates after a sound one are damaged rows, not the way of the table
_MOTION = ("lat", "lon", "sog", "cog", "heading", "turn")
_OFFSETS = ("to_bow", "to_stern", "to_port", "to_starboard")
_PARTICULARS = ("name", "ship_type", "destination", "draught", "length", "beam", *_OFFSETS)
_NO_TURN_CODE = -128
_LARGEST_COG = 511  # of those that stand for "not available"
_COG_WRAP, _SOG_WRAP = 409.6, 102.4  # MarineCadastre's files of 2015 to 2017 read these two fields as signed

T = TypeVar("T")


class TableDecoder:
    """One for each table. A bad row is counted; a time that could be read in two ways raises IngestError."""

    def __init__(self, header: Header, tally: Tally, date_order: DateOrder | None, head: list[bytes]) -> None:
        self._header, self._tally, self._places = header, tally, header.places
        self._danish, self._cadastre = header.is_titled("typeofmobile"), header.is_titled("basedatetime")
        shown = usual_date_order(" ".join(self._dated(as_text(line))) for line in head[header.line + 1 :])
        self._date_order = date_order or shown or (DateOrder.DAY_FIRST if self._danish else None)
        self._particulars_of = itemgetter(*(self._places.get(field, -1) for field in _PARTICULARS))
        self._motion_of = itemgetter(*(self._places.get(field, -1) for field in _MOTION))
        self._in_our_units = header.scales.get("sog", 1) == 1
        self._time_of = lru_cache(maxsize=4096)(self._new_time)
        self._told: dict[int, tuple[tuple[str, ...], float]] = {}
        self._above_rows = header.line + 1
        self._open_row = ""
        self._doubts_allowed = 0
        if "lat" in self._places and not self._places.keys() >= {"sog", "cog"}:
            tally.notice(f"{tally.log}: no SOG or no COG column was found, so motion is worked out from positions")

    def decode(self, line: bytes) -> Sequence[Report]:
        self._tally.lines += 1
        try:
            row = self._row(line)
            reports = self._reports(row) if row else ()
        except RejectError as reject:
            self._tally.reject(reject.cause, reject.detail)
            return ()
        self._tally.reports += len(reports)
        self._tally.skipped += not reports
        return reports

    def finish(self) -> None:
        if self._open_row:
            self._tally.reject(Cause.BAD_ROW, "a quotation mark is not closed")
        self._open_row = ""

    def _row(self, line: bytes) -> list[str] | None:
        """Its cells, and after them an empty one that stands for every column that the table lacks."""
        if self._above_rows:
            self._above_rows -= 1
            return None
        if len(line) > MAX_LINE_BYTES:
            raise RejectError(Cause.TOO_LONG)
        text, delimiter, width = as_text(line), self._header.delimiter, len(self._header.titles)
        row = split_row(text, delimiter)
        if 0 < len(self._open_row) < MAX_LINE_BYTES and (len(row) < width or text.count('"') % 2):  # a broken cell
            text, self._open_row = f"{self._open_row} {text}", ""
            row = split_row(text, delimiter)
        self.finish()
        if len(row) != width:
            if text.count('"') % 2 and len(row) < width:
                self._open_row = text
                return None
            if not "".join(row).strip() or text.startswith("#"):
                return None
            if any(cell.strip() for cell in row[width:]) or any(self._header.titles[len(row) :]):
                raise RejectError(Cause.BAD_ROW, f"{len(row)} cells under {width} columns")
        return [*row, ""]

    def _reports(self, row: list[str]) -> list[Report]:
        mmsi_cell = row[self._places["mmsi"]]
        if not mmsi_cell.isdecimal() and self._is_filler(row):
            return []
        if not (ship_class := cells.ship_class(row[self._places.get("station", -1)])):
            return []
        mmsi = self._read(row, "mmsi", cells.mmsi)
        time = self._time_of(row[self._places.get("time", -1)], row[self._places.get("date", -1)])
        reports: list[Report] = [self._position(row, time, mmsi, ship_class)] if "lat" in self._places else []
        if self._particulars_due(row, time or 0.0, mmsi) and (static := self._static(row, time, mmsi)):
            reports.append(static)
        return reports

    def _is_filler(self, row: list[str]) -> bool:
        """An empty row, or the header again where two tables were joined."""
        place = self._places["mmsi"]
        return not "".join(row).strip() or row[place].strip("\ufeff ") == self._header.titles[place]

    def _position(self, row: list[str], time: Number, mmsi: int, ship_class: str) -> PositionReport:
        lat, lon, sog, cog, heading, turn = self._motion(row)
        if lat and lon and (abs(lat) > 91 or abs(lon) > 181):
            raise RejectError(Cause.BAD_VALUE, f"{lat:g}, {lon:g} is no latitude and longitude in degrees")
        if cog and _LARGEST_COG < cog < 3600 and cog != 999:
            self._tally.notice(f"{self._tally.log}: some courses are far over 360. Are speeds and courses in tenths?")
        if self._cadastre:
            sog, cog = _unsigned(sog, _SOG_WRAP), _unsigned(cog, _COG_WRAP)
        is_code = not self._danish and turn in (_NO_TURN_CODE, NO_RATE_TURN_CODE, -NO_RATE_TURN_CODE)
        turn_code, status = turn if is_code else None, cells.status_code(row[self._places.get("status", -1)])
        report = position_report(time, mmsi, lat, lon, sog, cog, heading, turn_code, status, ship_class == "B")
        report.turn_deg_min = None if is_code else turn_rate(turn)
        return report

    def _motion(self, row: list[str]) -> list[Number]:
        if self._in_our_units:
            try:  # nearly every row has plain numbers, and a file may have tens of millions of rows
                return [float(cell) if cell else None for cell in self._motion_of(row)]
            except ValueError:
                pass
        place = [self._read(row, field, cells.degrees) for field in _MOTION[:2]]
        return place + [self._number(row, field) for field in _MOTION[2:]]

    def _particulars_due(self, row: list[str], time: float, mmsi: int) -> bool:
        particulars, told = self._particulars_of(row), self._told.get(mmsi)
        if told and told[0] == particulars and 0 <= time - told[1] < PARTICULARS_EVERY_S:
            return False
        if len(self._told) >= MAX_SHIPS:
            self._told.clear()
        self._told[mmsi] = particulars, time
        return True

    def _static(self, row: list[str], time: Number, mmsi: int) -> StaticReport | None:
        try:
            report = static_report(
                time,
                mmsi,
                name=self._read(row, "name", cells.text),
                ship_type=self._read(row, "ship_type", cells.ship_type),
                destination=self._read(row, "destination", cells.text),
                draught_m=self._number(row, "draught"),
                offsets_m=tuple(self._number(row, field) for field in _OFFSETS),
                hull=Hull(self._number(row, "length"), self._number(row, "beam")),
            )
        except RejectError as reject:  # her position is still good
            self._tally.reject(reject.cause, reject.detail)
            return None
        return None if report == StaticReport(time, mmsi) else report

    def _new_time(self, time: str, date: str) -> Number:
        if not self._places.keys() & {"time", "date"}:
            return None
        if time.count(":") == 1 and "." not in time.partition(":")[2]:
            self._tally.notice(f"{self._tally.log}: times have no seconds. A spreadsheet drops them when it saves CSV")
        written = f"{date} {time}".strip()[:60]
        try:
            self._hold_to_one_order(written)
            found = cells.moment(time or date, date, self._date_order)
        except AmbiguousTimeError as error:
            self._doubts_allowed -= 1
            if self._doubts_allowed < 0:
                raise IngestError(f"{self._tally.place}: {error}") from None
            raise RejectError(Cause.BAD_VALUE, str(error)) from None
        except ValueError:
            raise RejectError(Cause.BAD_VALUE, f'"{written}" is not a date and a time since 2000') from None
        self._doubts_allowed = DOUBTS_IN_A_ROW
        return found

    def _hold_to_one_order(self, written: str) -> None:
        shown = date_order_shown(written)
        if shown and self._date_order and shown is not self._date_order:
            raise AmbiguousTimeError(
                f'"{written}" is not in the order {self._date_order}, in which the other dates are read. '
                f"If all are in its order, give --date-order {shown}"
            )
        self._date_order = self._date_order or shown

    def _dated(self, text: str) -> list[str]:
        row = split_row(text, self._header.delimiter)
        places = (self._places.get(field, len(row)) for field in ("date", "time"))
        return [row[place].strip() for place in places if place < len(row)]

    def _number(self, row: list[str], field: str) -> Number:
        value = self._read(row, field, cells.number)
        return value if not value or (scale := self._header.scales[field]) == 1 else round(value * scale, 2)

    def _read(self, row: list[str], field: str, read: Callable[[str], T]) -> T:
        place = self._places.get(field, -1)
        try:
            return read(row[place])
        except ValueError:
            raise RejectError(Cause.BAD_VALUE, f'"{row[place][:60]}" under {self._header.titles[place]}') from None


def _unsigned(value: Number, wrap: float) -> Number:
    return round(value + wrap, 1) if value and -wrap / 2 <= value < 0 else value
