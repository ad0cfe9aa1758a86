"""A ship as the traffic picture shows her."""

from dataclasses import dataclass
from typing import NamedTuple

from ingest.reports import NavStatus


class Fix(NamedTuple):
    """A position that was accepted into a track, with the motion that she reported there."""

    time: float
    lat: float
    lon: float
    sog_kn: float | None
    cog_deg: float | None
    heading_deg: float | None


@dataclass(slots=True)
class Target:
    """One ship at one instant: a copy, which later reports do not change."""

    key: int  # of her track in the picture: her MMSI, unless another ship already sends that number
    mmsi: int
    lat: float  # of her antenna, advanced along her course over the ground to the instant asked for
    lon: float
    sog_kn: float | None  # as reported; worked out from her fixes if she reports none, or if they belie it
    cog_deg: float | None
    heading_deg: float | None
    turn_deg_min: float | None
    status: NavStatus | None
    class_b: bool
    name: str | None
    ship_type: int | None
    destination: str | None
    length_m: float
    beam_m: float
    size_assumed: bool
    antenna_ahead_m: float  # of the middle of her hull; negative is abaft it, and 0 if she has not said
    antenna_starboard_m: float
    fix_time: float
    age_s: float
    stale: bool  # overdue: she is still shown, but her position is a guess
    history: tuple[Fix, ...]  # oldest first, ending with her last fix
    doubt: str | None = None  # why her position is not believed, in words; None if it is
    only_drifts: bool = False  # a net buoy or the like, which can keep out of no one's way
    shares_mmsi: bool = False  # another track in the picture has the same number
    call_sign: str | None = None
    casualty: bool = False  # set by the advisor: she has been in a collision, or is adrift or aground


class Box(NamedTuple):
    """Limits in degrees. A box whose west is greater than its east lies across the date line."""

    west: float
    south: float
    east: float
    north: float

    def holds(self, lat: float, lon: float) -> bool:
        if not self.south <= lat <= self.north:
            return False
        if self.west <= self.east:
            return self.west <= lon <= self.east
        return lon >= self.west or lon <= self.east
