"""A class A transponder: a ship's state as real NMEA, at the rates of ITU-R M.1371."""

import math
from dataclasses import dataclass

from pyais import encode_dict

from ingest.reports import STATUS_BY_CODE, NavStatus

STATIC_INTERVAL_S = 360.0
TURNING_DEG_MIN = 5.0  # from this rate of turn she counts as changing course
CARGO_SHIP = 70

# pyais fills a missing field with zero, which is a real position, speed and course. These mean "not available".
_NO_LAT, _NO_LON, _NO_SPEED, _NO_COURSE, _NO_HEADING = 91, 181, 102.3, 360, 511
_NO_TURN, _NO_STATUS, _NO_SECOND = -128, 15, 60
_TOP_SPEED_KN, _TOP_TURN_DEG_MIN = 102.2, 708.0
_LONGEST_OFFSET_M, _WIDEST_OFFSET_M = 511, 63
_CODE_BY_STATUS = {status: code for code, status in STATUS_BY_CODE.items() if code is not None}


@dataclass(frozen=True)
class Transponder:
    """What one ship says of herself, and the sentences that say it."""

    mmsi: int
    name: str = ""
    length_m: float | None = None
    beam_m: float | None = None
    ship_type: int = CARGO_SHIP
    destination: str = ""
    status: NavStatus | None = NavStatus.UNDER_WAY
    antenna_aft_m: float = 0.0  # of the middle of her hull
    call_sign: str = ""

    def position(
        self,
        time: float | None,
        lat: float | None,
        lon: float | None,
        sog_kn: float | None = None,
        cog_deg: float | None = None,
        heading_deg: float | None = None,
        turn_deg_min: float | None = None,
    ) -> str:
        """Message 1, with no line end. Of the time, it carries only the second."""
        turn = None if turn_deg_min is None else max(-_TOP_TURN_DEG_MIN, min(_TOP_TURN_DEG_MIN, turn_deg_min))
        return self._sentences(
            type=1,
            status=_CODE_BY_STATUS[self.status] if self.status else _NO_STATUS,
            lat=_NO_LAT if lat is None else lat,
            lon=_NO_LON if lon is None else lon,
            speed=_NO_SPEED if sog_kn is None else _tenths(min(sog_kn, _TOP_SPEED_KN)),
            course=_NO_COURSE if cog_deg is None else _tenths(round(cog_deg, 1) % 360),
            heading=_NO_HEADING if heading_deg is None else round(heading_deg) % 360,
            turn=_NO_TURN if turn is None else turn + 0.001,  # pyais takes exactly 127 and 128 for codes
            second=_NO_SECOND if time is None else int(time % 60),
        )[0]

    def static(self) -> list[str]:
        """Message 5, in two sentences."""
        to_bow, to_stern = _either_side(self.length_m, _LONGEST_OFFSET_M, self.antenna_aft_m)
        to_port, to_starboard = _either_side(self.beam_m, _WIDEST_OFFSET_M)
        return self._sentences(
            type=5,
            shipname=_six_bit(self.name),
            callsign=_six_bit(self.call_sign)[:7],
            destination=_six_bit(self.destination),
            ship_type=self.ship_type,
            to_bow=to_bow,
            to_stern=to_stern,
            to_port=to_port,
            to_starboard=to_starboard,
            hour=24,  # no time of arrival
            minute=60,
        )

    def _sentences(self, **fields: str | float) -> list[str]:
        return encode_dict({"mmsi": self.mmsi, **fields}, sentence_type="VDM", seq_id=self.mmsi % 10)


def report_interval_s(sog_kn: float, turn_deg_min: float = 0.0, status: NavStatus | None = None) -> float:
    """How long until her next position."""
    if status in (NavStatus.AT_ANCHOR, NavStatus.MOORED) and sog_kn <= 3:
        return 180.0
    turning = abs(turn_deg_min) >= TURNING_DEG_MIN
    if sog_kn <= 14:
        return 10 / 3 if turning else 10.0
    return 6.0 if sog_kn <= 23 and not turning else 2.0


def _tenths(value: float) -> float:
    """pyais truncates to a tenth, so that 12.1, held as 12.0999..., would go out as 12.0."""
    return round(value, 1) + 0.01


def _either_side(size_m: float | None, most: int, off_centre_m: float = 0.0) -> tuple[int, int]:
    """The whole metres from the antenna to each end of a length or a beam."""
    whole = math.ceil(size_m or 0)
    first = min(whole // 2 + round(off_centre_m), most, whole)
    return first, min(whole - first, most)


def _six_bit(text: str) -> str:
    """AIS has twenty characters, from space to underscore, and `@` ends them."""
    return "".join(c if " " <= c <= "_" and c != "@" else "?" for c in text.upper())[:20]
