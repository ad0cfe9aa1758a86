"""What a shore station hears of a simulated ship: her reports at their real rates, with noise, and some lost."""

from random import Random

from advisor.sea.geometry import angle_between
from advisor.sea.plane import Plane
from advisor.sea.ship import Ship, Status
from advisor.sea.units import KNOT
from advisor.simulation.hull import Hull
from advisor.simulation.transponder import CARGO_SHIP, STATIC_INTERVAL_S, Transponder, report_interval_s
from ingest.particulars import LENGTH_TO_BEAM
from ingest.reports import NavStatus

# Standard deviations, each drawn afresh for every report: those of a GNSS receiver with no corrections.
POSITION_NOISE_M, SPEED_NOISE_KN, COURSE_NOISE_DEG = 5.0, 0.1, 0.5
ANTENNA_AFT_LENGTHS = 0.35  # abaft the middle of her hull, on a bridge at the stern
HAZARDOUS_CARGO_SHIP = CARGO_SHIP + 1


def transponder_of(ship: Ship, mmsi: int) -> Transponder:
    """The transponder of a ship in a scenario. Her id is her name."""
    return Transponder(
        mmsi,
        ship.id,
        ship.length_m,
        ship.length_m / LENGTH_TO_BEAM,
        HAZARDOUS_CARGO_SHIP if ship.dangerous_cargo else CARGO_SHIP,
        status=NavStatus.UNDER_WAY if ship.status is Status.POWER_DRIVEN else NavStatus(ship.status.value),
        antenna_aft_m=ANTENNA_AFT_LENGTHS * ship.length_m,
    )


class Radio:
    """One ship's link to the shore, which loses `lost_share` of her sentences."""

    def __init__(self, transponder: Transponder, plane: Plane, chance: Random, lost_share: float = 0.0) -> None:
        self.transponder = transponder
        self._plane, self._chance, self._lost_share = plane, chance, lost_share
        self._position_sent: float | None = None
        self._static_sent = 0.0

    def sentences(self, now: float, hull: Hull, ahead_s: float = 0.0) -> list[str]:
        """The sentences heard since the last call. The first gives her name and size, as if she had long been heard."""
        interval_s = report_interval_s(abs(hull.velocity) / KNOT, hull.turn_deg_s * 60, self.transponder.status)
        if self._position_sent is None:
            self._position_sent = now - self._chance.uniform(0, interval_s)
            self._static_sent = now - self._chance.uniform(0, STATIC_INTERVAL_S)
            return self.transponder.static()
        sent = []
        if now - self._position_sent >= interval_s:
            self._position_sent = now
            sent += [self._position(now, hull, ahead_s)] if self._gets_through() else []
        if now - self._static_sent >= STATIC_INTERVAL_S:
            self._static_sent = now
            sent += [sentence for sentence in self.transponder.static() if self._gets_through()]
        return sent

    def _gets_through(self) -> bool:
        return self._chance.random() >= self._lost_share

    def _position(self, now: float, hull: Hull, ahead_s: float) -> str:
        noise, velocity = self._chance.gauss, hull.velocity
        antenna = hull.position + velocity * ahead_s - hull.heading * self.transponder.antenna_aft_m
        lat, lon = self._plane.lat_lon(antenna + complex(noise(0, 1), noise(0, 1)) * POSITION_NOISE_M)
        heading_deg = self._plane.true_course(antenna, hull.heading)
        sog_kn = max(0.0, abs(velocity) / KNOT + noise(0, SPEED_NOISE_KN))
        cog_deg = heading_deg + angle_between(hull.heading, velocity) + noise(0, COURSE_NOISE_DEG)
        return self.transponder.position(now, lat, lon, sog_kn, cog_deg, heading_deg, hull.turn_deg_s * 60)
