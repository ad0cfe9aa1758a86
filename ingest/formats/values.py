"""Builds reports from plain numbers. In every format, "not available" and impossible values become None here."""

import re

from ingest.formats import ship_types
from ingest.formats.sizes import Hull, hull_of
from ingest.reports import STATUS_BY_CODE, PositionReport, StaticReport, beacon_kind
from ingest.tally import Cause, RejectError

Number = float | None

MAX_MMSI = 2**30 - 1
FASTEST_KN = 102.25  # 102.2 is the highest that can be sent, and 102.3 means "not available"
FASTEST_LONG_RANGE_KN = 62
FASTEST_TURN_DEG_MIN = 709
NO_RATE_TURN_CODE = 127  # turning, with no turn indicator to say how fast
_TURN_SCALE = 4.733  # ITU-R M.1371: the code is this times the root of the rate in degrees a minute
TURN_BY_CODE: dict[Number, float] = {
    code: round(code * abs(code) / _TURN_SCALE**2, 1) + 0.0 for code in range(1 - NO_RATE_TURN_CODE, NO_RATE_TURN_CODE)
}
_SIDE_BY_CODE: dict[Number, int] = {NO_RATE_TURN_CODE: 1, -NO_RATE_TURN_CODE: -1}
DEEPEST_M = 25.5  # the most that the field for draught can hold
BEACON_ACTIVE_CODE, BEACON_TEST_CODE = 14, 15  # as a status; from a ship, 15 means "not defined"
MANUAL_SECOND, INOPERATIVE_SECOND = 61, 63  # in place of the second of the fix; 62 is dead reckoning
_SECONDS: dict[Number, int] = {second: second for second in range(60)}
_GNSS_LOST_SECONDS = frozenset(range(MANUAL_SECOND, INOPERATIVE_SECOND + 1))
_NOT_IN_DISTRESS = re.compile(r"\b(?:TEST|CANCEL|OFF\b|INACTIVE|DEACTIV)")
MAX_TEXT = 64  # AIS allows 20 characters; JSON and CSV allow any number
_NO_HULL = Hull()


def position_report(
    time: Number,
    mmsi: int,
    lat: Number,
    lon: Number,
    sog_kn: Number,
    cog_deg: Number,
    heading_deg: Number = None,
    turn_code: Number = None,
    status_code: Number = None,
    class_b: bool = False,
    coarse: bool = False,
    second: Number = None,
) -> PositionReport:
    """A position report from the fields of an AIS message, in knots and degrees. Raises RejectError for a bad MMSI."""
    if not 0 < mmsi <= MAX_MMSI:
        raise RejectError(Cause.NO_MMSI)
    # Exactly 0 N 0 E is what equipment with no fix sends when it does not know the sentinels.
    if lat is None or lon is None or not (-90 <= lat <= 90 and -180 <= lon <= 180 and (lat or lon)):
        lat = lon = None
    if sog_kn is not None and not 0 <= sog_kn <= (FASTEST_LONG_RANGE_KN if coarse else FASTEST_KN):
        sog_kn = None
    return PositionReport(
        time,
        mmsi,
        lat,
        lon,
        sog_kn,
        cog_deg if cog_deg is not None and 0 <= cog_deg < 360 else None,
        heading_deg if heading_deg is not None and 0 <= heading_deg < 360 else None,
        TURN_BY_CODE.get(turn_code),
        STATUS_BY_CODE.get(status_code),
        class_b,
        coarse,
        _SIDE_BY_CODE.get(turn_code, 0),
        _SECONDS.get(second),
        second in _GNSS_LOST_SECONDS,
        _beacon_active(mmsi, status_code) if status_code else None,
    )


def _beacon_active(mmsi: int, status_code: float) -> bool | None:
    if status_code == BEACON_ACTIVE_CODE:
        return True
    return False if status_code == BEACON_TEST_CODE and beacon_kind(mmsi) else None


def beacon_text_reports(time: Number, mmsi: int, text: str | None) -> tuple[PositionReport, ...]:
    """A report with no position, if a safety message is a beacon's "SART ACTIVE", "MOB TEST" or the like."""
    if not (text and beacon_kind(mmsi)):
        return ()
    if _NOT_IN_DISTRESS.search(text.upper()):
        return (PositionReport(time, mmsi, None, None, beacon_active=False),)
    return (PositionReport(time, mmsi, None, None, beacon_active=True),) if "ACTIVE" in text.upper() else ()


def turn_rate(deg_min: Number) -> Number:
    """A rate of turn that a format gives in degrees a minute, or None if AIS could not have carried it."""
    return deg_min if deg_min is not None and abs(deg_min) <= FASTEST_TURN_DEG_MIN else None


def static_report(
    time: Number,
    mmsi: int,
    *,
    name: str | None = None,
    call_sign: str | None = None,
    ship_type: Number = None,
    destination: str | None = None,
    draught_m: Number = None,
    offsets_m: tuple[Number, ...] = (None, None, None, None),
    hull: Hull = _NO_HULL,
) -> StaticReport:
    """A static report. Raises RejectError for a bad MMSI.

    `offsets_m` run from her antenna to her bow, stern, port side and starboard side. `hull` is for the formats that
    give her length and beam themselves.
    """
    if not 0 < mmsi <= MAX_MMSI:
        raise RejectError(Cause.NO_MMSI)
    code = ship_types.from_code(ship_type)
    hull = hull_of(mmsi, code, hull, offsets_m)
    return StaticReport(
        time,
        mmsi,
        name=_text(name),
        length_m=hull.length_m,
        beam_m=hull.beam_m,
        ship_type=code,
        destination=_text(destination),
        draught_m=_draught(draught_m),
        antenna_ahead_m=hull.antenna_ahead_m,
        antenna_starboard_m=hull.antenna_starboard_m,
        call_sign=_text(call_sign),
    )


def _draught(metres: Number) -> Number:
    if not metres or not 0 < metres <= DEEPEST_M:
        return None
    return int(metres) if metres == int(metres) else metres


def _text(text: str | None) -> str | None:
    """A name, call sign or destination, up to the "@" that ends text in AIS: what follows it is padding or rubbish."""
    if not text:
        return None
    text = text.partition("@")[0].partition("\0")[0].strip()[:MAX_TEXT]
    return text.replace("\xa0", " ").encode(errors="replace").decode() or None
