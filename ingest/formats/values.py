"""Reports from plain numbers. Whatever the format, "not available" and out-of-range values become None here."""

from ingest.reports import STATUS_BY_CODE, PositionReport, StaticReport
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
LONGEST_M, WIDEST_M, DEEPEST_M = 1022, 126, 25.5  # what the fields of a static report can hold
SHIP_TYPES = range(1, 100)
MAX_TEXT = 64  # AIS allows 20 characters; JSON and CSV allow any number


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
) -> PositionReport:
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
    )


def turn_rate(deg_min: Number) -> Number:
    """For the formats that give a rate of turn already scaled."""
    return deg_min if deg_min is not None and abs(deg_min) <= FASTEST_TURN_DEG_MIN else None


def static_report(
    time: Number,
    mmsi: int,
    *,
    name: str | None = None,
    ship_type: Number = None,
    destination: str | None = None,
    draught_m: Number = None,
    offsets_m: tuple[Number, ...] = (None, None, None, None),
    length_m: Number = None,
    beam_m: Number = None,
) -> StaticReport:
    """`offsets_m` run from her antenna to her bow, stern, port side and starboard side."""
    if not 0 < mmsi <= MAX_MMSI:
        raise RejectError(Cause.NO_MMSI)
    bow, stern, port, starboard = (_size(offset, LONGEST_M) for offset in offsets_m)
    return StaticReport(
        time,
        mmsi,
        name=_text(name),
        length_m=_size(length_m or (bow or 0) + (stern or 0), LONGEST_M),
        beam_m=_size(beam_m or (port or 0) + (starboard or 0), WIDEST_M),
        ship_type=int(ship_type) if ship_type and ship_type in SHIP_TYPES else None,
        destination=_text(destination),
        draught_m=_size(draught_m, DEEPEST_M),
        antenna_ahead_m=_off_centre(bow, stern),
        antenna_starboard_m=_off_centre(starboard, port),
    )


def _off_centre(to_one_end: Number, to_the_other: Number) -> Number:
    """How far the antenna is from the middle, towards the first end. ITU-R M.1371: a 0 means that it is not known."""
    return (to_the_other - to_one_end) / 2 if to_one_end and to_the_other else None


def _size(metres: Number, limit: float) -> Number:
    if not metres or not 0 < metres <= limit:
        return None
    return int(metres) if metres == int(metres) else metres


def _text(text: str | None) -> str | None:
    """In AIS an "@" ends the text, and what follows it is padding or rubbish."""
    if not text:
        return None
    text = text.partition("@")[0].partition("\0")[0].strip()[:MAX_TEXT]
    return text.replace("\xa0", " ").encode(errors="replace").decode() or None
