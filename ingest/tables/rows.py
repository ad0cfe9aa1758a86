"""Decodes the rows of a table into reports. Every kind of table comes here, with its cells as text."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple, TypeVar

from ingest.formats.sizes import Hull
from ingest.formats.times import DateOrder
from ingest.formats.values import NO_RATE_TURN_CODE, Number, position_report, static_report, turn_rate
from ingest.logs.cut import Cut
from ingest.picture import MAX_SHIPS
from ingest.reports import PositionReport, Report, StaticReport
from ingest.tables import cells, units
from ingest.tables.columns import OFFSETS, Header
from ingest.tables.row_times import RowTimes
from ingest.tally import Cause, RejectError, Tally
from ingest.target import Fix

# A row's cells, and after them an empty one that stands for every column that the table lacks.
Row = Sequence[str]

PARTICULARS_EVERY_S = 360.0  # each row repeats them; they are passed on as often as a ship sends them
_MOTION = ("lat", "lon", "sog", "cog", "heading", "turn")
_HULL = ("length", "beam", "antenna_ahead", "antenna_starboard")
_PARTICULARS = ("name", "call_sign", "ship_type", "destination", "draught", *_HULL, *OFFSETS)
_TURN_CODES = frozenset({-128, NO_RATE_TURN_CODE, -NO_RATE_TURN_CODE})  # which most tables leave unscaled
_LARGEST_COG = 511  # of those that stand for "not available"
_COG_WRAP, _SOG_WRAP, _DRAUGHT_WRAP = 409.6, 102.4, 25.6  # MarineCadastre's files of 2015 to 2017 read these as signed

T = TypeVar("T")


class _Told(NamedTuple):
    """The particulars that were last passed on for a ship."""

    cells: tuple[str, ...]
    time: float
    report: StaticReport | None  # with no time


class RowDecoder:
    """Decodes the rows of one table. A bad row is counted; a time that could be read in two ways raises IngestError.

    `sample` is the table's first rows, from which the order of its dates and its units are found.
    """

    def __init__(
        self, header: Header, tally: Tally, sample: Sequence[Row], date_order: DateOrder | None, cut: Cut | None
    ) -> None:
        self._header, self._tally, self._cut = header, tally, cut
        self._danish, self._cadastre = header.is_titled("typeofmobile"), header.is_titled("basedatetime")
        self._scales = dict(header.scales)
        self._time_cells, self._position_cells = self._cells("time", "date"), self._cells("lat", "lon")
        self._motion_cells, self._particulars_cells = self._cells(*_MOTION), self._cells(*_PARTICULARS)
        self._sender_cells, self._state_cells = self._cells("mmsi", "station"), self._cells("status", "second")
        self._has_positions = "lat" in header.places
        self._last_told: dict[int, _Told] = {}
        self._static_of = lru_cache(maxsize=MAX_SHIPS)(self._static)
        self.times = RowTimes(header, tally, list(map(self._time_cells, sample)), date_order, cut)
        self._find_units(sample)
        self._in_our_units = all(self._scales.get(field, 1) == 1 for field in _MOTION)
        if self._has_positions and not header.places.keys() >= {"sog", "cog"}:
            tally.notice(f"{tally.log}: no SOG or no COG column was found, so motion is worked out from positions")

    def decode(self, row: Row) -> Sequence[Report]:
        """The reports in a row. Its line is for the caller to count, and what became of it is counted here."""
        tally = self._tally
        if self._cut and self._is_outside(row, self._cut):
            tally.outside += 1
            return ()
        try:
            reports = self._reports(row)
        except RejectError as reject:
            tally.reject(reject.cause, reject.detail)
            return ()
        tally.reports += len(reports)
        tally.skipped += not reports
        return reports

    def _cells(self, *fields: str) -> Callable[[Row], tuple[str, ...]]:
        return itemgetter(*(self._header.places.get(field, -1) for field in fields))

    def _is_outside(self, row: Row, cut: Cut) -> bool:
        """Whether the cut leaves the row out. It is then not read any further, so nothing else in it can be wrong."""
        lat, lon = self._position_cells(row)
        try:
            outside = cut.excludes_position(float(lat), float(lon))
        except ValueError:
            outside = False
            with suppress(ValueError):
                outside = cut.excludes_position(cells.degrees(lat), cells.degrees(lon))
        return outside or self.times.is_outside(*self._time_cells(row))

    def _reports(self, row: Row) -> list[Report]:
        mmsi_cell, station = self._sender_cells(row)
        is_plain = mmsi_cell.isdecimal() and len(mmsi_cell) < 10
        if (not is_plain and self._is_filler(row)) or not (ais_class := cells.ais_class(station)):
            return []
        mmsi = int(mmsi_cell) if is_plain else self._read(mmsi_cell, "mmsi", cells.mmsi)
        time = self.times.read(*self._time_cells(row))
        reports: list[Report] = [self._position(row, time, mmsi, ais_class == "B")] if self._has_positions else []
        particulars, told = self._particulars_cells(row), self._last_told.get(mmsi)
        lately = told if told and 0 <= (time or 0.0) - told.time < PARTICULARS_EVERY_S else None
        if not (lately and lately.cells == particulars):
            reports += self._tell_particulars(particulars, time, mmsi, lately)
        return reports

    def _is_filler(self, row: Row) -> bool:
        """Whether it is an empty row, or the header again where two tables were joined."""
        place = self._header.places["mmsi"]
        return not "".join(row).strip() or row[place].strip("\ufeff ") == self._header.titles[place]

    def _position(self, row: Row, time: Number, mmsi: int, class_b: bool) -> PositionReport:
        lat, lon, sog, cog, heading, turn = self._motion(row)
        if lat and lon and (abs(lat) > 91 or abs(lon) > 181):
            raise RejectError(Cause.BAD_VALUE, f"{lat:g}, {lon:g} is no latitude and longitude in degrees")
        if cog and _LARGEST_COG < cog < 3600 and cog != 999:
            self._tally.notice(f"{self._tally.log}: some courses are far over 360. Are speeds and courses in tenths?")
        if self._cadastre:
            sog, cog = _unsigned(sog, _SOG_WRAP), _unsigned(cog, _COG_WRAP)
        turn_code = turn if turn in _TURN_CODES and not self._danish else None
        status_cell, second_cell = self._state_cells(row)
        status, second = cells.status_code(status_cell), cells.second(second_cell) if second_cell else None
        report = position_report(time, mmsi, lat, lon, sog, cog, heading, turn_code, status, class_b, False, second)
        if turn is not None and turn_code is None:
            report.turn_deg_min = turn_rate(turn)
        return report

    def _motion(self, row: Row) -> list[Number]:
        motion = self._motion_cells(row)
        if self._in_our_units:
            try:  # nearly every row has plain numbers, and a file may have tens of millions of rows
                return [float(cell) if cell else None for cell in motion]
            except ValueError:
                pass
        place = [self._read(cell, field, cells.degrees) for cell, field in zip(motion, _MOTION[:2], strict=False)]
        return place + [self._number(cell, field) for cell, field in zip(motion[2:], _MOTION[2:], strict=True)]

    def _tell_particulars(self, cells: tuple[str, ...], time: Number, mmsi: int, lately: _Told | None) -> list[Report]:
        """A static report, unless the cells say nothing, or only spell in another way what was lately passed on."""
        try:
            report = self._static_of(mmsi, cells)
        except RejectError as reject:  # her position is still good
            self._tally.reject(reject.cause, reject.detail)
            report = None
        if lately and report == lately.report:
            self._last_told[mmsi] = lately._replace(cells=cells)
            return []
        if len(self._last_told) >= MAX_SHIPS:
            self._last_told.clear()
        self._last_told[mmsi] = _Told(cells, time or 0.0, report)
        return [replace(report, time=time)] if report else []

    def _static(self, mmsi: int, particulars: tuple[str, ...]) -> StaticReport | None:
        cell = dict(zip(_PARTICULARS, particulars, strict=True))
        draught_m = self._number(cell["draught"], "draught")
        report = static_report(
            None,
            mmsi,
            name=cells.text(cell["name"]),
            call_sign=cells.text(cell["call_sign"]),
            ship_type=cells.ship_type(cell["ship_type"]),
            destination=cells.text(cell["destination"]),
            draught_m=_unsigned(draught_m, _DRAUGHT_WRAP) if self._cadastre else draught_m,
            offsets_m=tuple(self._number(cell[field], field) for field in OFFSETS),
            hull=Hull(*(self._number(cell[field], field) for field in _HULL)),
        )
        return None if report == StaticReport(None, mmsi) else report

    def _find_units(self, sample: Sequence[Row]) -> None:
        """Take the units that the positions show, before those that the header names or that are usual."""
        header, scales = self._header, self._scales
        if "sog" not in header.places and "cog" not in header.places:
            return
        speed, course, ratio = units.find_units(self._fixes(sample))
        if ratio is None and header.is_titled("shipid") and header.is_titled("speed"):
            self._take_unit("sog", "speeds", units.TENTHS_OF_A_KNOT, "as MarineTraffic gives them")
        self._take_unit("sog", "speeds", speed, "as the ships' positions show")
        self._take_unit("cog", "courses", course, "as the ships' positions show")
        if course is units.RADIANS:
            scales["heading"] = course.scale
        if ratio and not speed and not 1 / units.UNEXPLAINED_RATIO < ratio / scales["sog"] < units.UNEXPLAINED_RATIO:
            self._tally.notice(
                f"{self._tally.log}: the ships' positions move {ratio / scales['sog']:.2g} times as fast as their "
                "speeds say, and no unit explains it. Check the speeds and the times"
            )

    def _take_unit(self, field: str, what: str, unit: units.Unit | None, why: str) -> None:
        if unit and field in self._scales and unit.scale != self._scales[field]:
            self._scales[field], title = unit.scale, self._header.titles[self._header.places[field]]
            self._tally.notice(f"{self._tally.log}: the {what} under {title} were read as {unit.name}, {why}")

    def _fixes(self, sample: Sequence[Row]) -> Iterator[tuple[int, Fix]]:
        """The sound rows of a sample, with their speeds and courses unscaled."""
        for row in sample:
            try:
                mmsi = cells.mmsi(self._sender_cells(row)[0])
                lat, lon, sog, cog = map(cells.degrees, self._motion_cells(row)[:4])
            except ValueError:
                continue
            time = self.times.peek(*self._time_cells(row))
            if time and lat is not None and lon is not None and abs(lat) <= 90 and abs(lon) <= 180:
                yield mmsi, Fix(time, lat, lon, sog if sog and sog > 0 else None, cog, None)

    def _number(self, cell: str, field: str) -> Number:
        value = self._read(cell, field, cells.number)
        return value if not value or (scale := self._scales[field]) == 1 else round(value * scale, 2)

    def _read(self, cell: str, field: str, read: Callable[[str], T]) -> T:
        try:
            return read(cell)
        except ValueError:
            title = self._header.titles[self._header.places[field]]
            raise RejectError(Cause.BAD_VALUE, f'"{cell[:60]}" under {title}') from None


def _unsigned(value: Number, wrap: float) -> Number:
    return round(value + wrap, 1) if value and -wrap / 2 <= value < 0 else value
