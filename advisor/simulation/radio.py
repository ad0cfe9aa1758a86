"""What a shore station hears of a simulated ship: her reports at their real rates, with noise, and some lost."""

from random import Random

from advisor.sea.plane import Plane
from advisor.sea.ship import Ship, Status
from advisor.sea.track import Motion
from advisor.sea.units import KNOT
from advisor.simulation.transponder import CARGO_SHIP, STATIC_INTERVAL_S, Transponder, report_interval_s
from ingest.particulars import LENGTH_TO_BEAM
from ingest.reports import NavStatus

# Standard deviations, each drawn afresh for every report.
POSITION_NOISE_M, SPEED_NOISE_KN, COURSE_NOISE_DEG = 5.0, 0.1, 0.5
HAZARDOUS_CARGO_SHIP = CARGO_SHIP + 1


def transponder_of(ship: Ship, mmsi: int) -> Transponder:
    status = NavStatus.UNDER_WAY if ship.status is Status.POWER_DRIVEN else NavStatus(ship.status.value)
    ship_type = HAZARDOUS_CARGO_SHIP if ship.dangerous_cargo else CARGO_SHIP
    return Transponder(mmsi, ship.id, ship.length_m, ship.length_m / LENGTH_TO_BEAM, ship_type, status=status)


class Radio:
    def __init__(self, transponder: Transponder, plane: Plane, chance: Random, lost_share: float = 0.0) -> None:
        self.transponder = transponder
        self._plane, self._chance, self._lost_share = plane, chance, lost_share
        self._position_sent: float | None = None
        self._static_sent = 0.0

    def sentences(self, now: float, motion: Motion, turn_deg_s: float = 0.0) -> list[str]:
        """Those heard since the last call. The first call gives her name and size, as if she had long been in range."""
        interval_s = report_interval_s(motion.speed / KNOT, turn_deg_s * 60, self.transponder.status)
        if self._position_sent is None:
            self._position_sent = now - self._chance.uniform(0, interval_s)
            self._static_sent = now - self._chance.uniform(0, STATIC_INTERVAL_S)
            return self.transponder.static()
        sent = []
        if now - self._position_sent >= interval_s:
            self._position_sent = now
            sent.append(self._position(now, motion, turn_deg_s))
        if now - self._static_sent >= STATIC_INTERVAL_S:
            self._static_sent = now
            sent += self.transponder.static()
        return [sentence for sentence in sent if self._chance.random() >= self._lost_share]

    def _position(self, now: float, motion: Motion, turn_deg_s: float) -> str:
        noise = self._chance.gauss
        lat, lon = self._plane.lat_lon(motion.position + complex(noise(0, 1), noise(0, 1)) * POSITION_NOISE_M)
        course = self._plane.true_course(motion.position, motion.heading)
        sog_kn = max(0.0, motion.speed / KNOT + noise(0, SPEED_NOISE_KN))
        cog_deg = course + noise(0, COURSE_NOISE_DEG)
        return self.transponder.position(now, lat, lon, sog_kn, cog_deg, course, turn_deg_s * 60)
