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

    mmsi: int
    lat: float  # of her antenna, advanced along her course over the ground to the instant asked for
    lon: float
    sog_kn: float | None  # as reported, or else worked out from her fixes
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
    fix_time: float
    age_s: float
    stale: bool  # overdue: she is still shown, but her position is a guess
    history: tuple[Fix, ...]  # oldest first, ending with her last fix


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
