"""The reports that every reader gives, whatever the format. An unknown value is None, never a sentinel."""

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
    """Where a ship or a distress beacon is, and how it moves."""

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
    gnss_lost: bool = False  # she says that the position is typed in, reckoned, or from a receiver that has failed
    beacon_active: bool | None = None  # true from a beacon in distress, false from one under test, else None


@dataclass(slots=True)
class StaticReport:
    """A ship's name, size and voyage. Class B sends her name and her size apart, so any field may be missing."""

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
    call_sign: str | None = None


Report = PositionReport | StaticReport

LONGEST_DELAY_S = 540.0  # a time further back than this is taken for a wrong clock, not for a slow feed

# ITU-R M.585 gives each kind of station its own MMSIs.
DAUGHTER_CRAFT_NUMBERS = range(980_000_000, 990_000_000)
_NOT_SHIPS = (
    range(2_000_000, 8_000_000),  # 00MIDxxxx: coast and base stations
    range(111_200_000, 111_800_000),  # 111MIDxxx: search and rescue aircraft
    range(970_000_000, 980_000_000),  # 97x: distress beacons and other devices
    range(992_000_000, 998_000_000),  # 99MIDxxxx: aids to navigation
)


class BeaconKind(StrEnum):
    """The kinds of distress beacon that send AIS."""

    SART = "sart"  # a search and rescue transmitter, carried in a survival craft
    MOB = "mob"  # a man-overboard device
    EPIRB = "epirb"  # an emergency position-indicating radio beacon


_BEACON_KINDS = {970: BeaconKind.SART, 972: BeaconKind.MOB, 974: BeaconKind.EPIRB}


def beacon_kind(mmsi: int) -> BeaconKind | None:
    """The kind of beacon that a number is set aside for, if any."""
    return _BEACON_KINDS.get(mmsi // 1_000_000)


def is_ship(mmsi: int) -> bool:
    """Whether a number is not set aside for something else. One that is merely ill-formed may well be a ship's."""
    return mmsi > 0 and not any(mmsi in numbers for numbers in _NOT_SHIPS)


def believed_time(stated: float | None, arrival: float) -> float:
    """The time of a report: as stated, unless that is in the future or too long ago to be true."""
    return stated if stated is not None and 0 <= arrival - stated <= LONGEST_DELAY_S else arrival
