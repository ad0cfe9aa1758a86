"""What a ship says of herself, whatever format it came in. An unknown value is None, never a sentinel."""

from dataclasses import dataclass
from enum import StrEnum


class NavStatus(StrEnum):
    """Navigational status, as ITU-R M.1371 has it."""

    UNDER_WAY = "under_way"
    AT_ANCHOR = "at_anchor"
    NOT_UNDER_COMMAND = "not_under_command"
    RESTRICTED_MANOEUVRABILITY = "restricted_manoeuvrability"
    CONSTRAINED_BY_DRAUGHT = "constrained_by_draught"
    MOORED = "moored"
    AGROUND = "aground"
    FISHING = "fishing"
    SAILING = "sailing"
    TOWING_ASTERN = "towing_astern"
    PUSHING_OR_TOWING_ALONGSIDE = "pushing_or_towing_alongside"


# The codes left out are reserved, or mean "not defined".
STATUS_BY_CODE: dict[float | None, NavStatus] = dict(zip((0, 1, 2, 3, 4, 5, 6, 7, 8, 11, 12), NavStatus, strict=True))


@dataclass(slots=True)
class PositionReport:
    time: float | None  # epoch seconds
    mmsi: int
    lat: float | None
    lon: float | None
    sog_kn: float | None = None
    cog_deg: float | None = None
    heading_deg: float | None = None
    turn_deg_min: float | None = None  # positive to starboard
    status: NavStatus | None = None
    class_b: bool = False
    coarse: bool = False  # a long-range report (type 27), good to a tenth of a minute of arc
    turn_side: int = 0  # 1 to starboard, -1 to port, when she turns at over 10 degrees a minute and gives no rate
    second: int | None = None  # of the UTC minute in which she took her position


@dataclass(slots=True)
class StaticReport:
    """Class B sends her name and her size apart, so any field may be missing."""

    time: float | None
    mmsi: int
    name: str | None = None
    length_m: float | None = None
    beam_m: float | None = None
    ship_type: int | None = None
    destination: str | None = None
    draught_m: float | None = None
    antenna_ahead_m: float | None = None  # of the middle of her hull; negative is abaft it
    antenna_starboard_m: float | None = None  # of her centre line; negative is to port


Report = PositionReport | StaticReport

LONGEST_DELAY_S = 540.0  # a time further back than this is taken for a wrong clock, not for a slow feed

# ITU-R M.585. Other ill-formed numbers are let through: a ship with a badly set transponder is still a ship.
_NOT_SHIPS = (
    range(2_000_000, 8_000_000),  # 00MIDxxxx: coast and base stations
    range(111_200_000, 111_800_000),  # 111MIDxxx: search and rescue aircraft
    range(970_000_000, 980_000_000),  # 97x: search and rescue transmitters, man-overboard devices and beacons
    range(992_000_000, 998_000_000),  # 99MIDxxxx: aids to navigation
)


def is_ship(mmsi: int) -> bool:
    return mmsi > 0 and not any(mmsi in numbers for numbers in _NOT_SHIPS)


def believed_time(stated: float | None, arrival: float) -> float:
    """The time of a report: as stated, unless that is in the future or too long ago to be true."""
    return stated if stated is not None and 0 <= arrival - stated <= LONGEST_DELAY_S else arrival
