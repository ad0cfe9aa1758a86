"""The true wind, from a feed's MWD and MWV sentences."""

import cmath
import math
from contextlib import suppress

SENTENCES = (b"MWD", b"MWV", b"HDT", b"RMC", b"VTG")  # the last three turn a wind on the bow into a true one
MEAN_OVER_S = 60.0  # gusts and a rolling mast are averaged out over this long
MOTION_KEPT = 100  # of those sentences: an older heading or course is not used
KNOTS_IN = {b"N": 1.0, b"M": 3600 / 1852, b"K": 1000 / 1852, b"S": 1609.344 / 1852}
STRONGEST_KN = 200.0


class Anemometer:
    """Follows one feed. A vector is north + i * east, in knots, and that of a wind points to where it comes from."""

    def __init__(self) -> None:
        self._heading: tuple[int, complex] | None = None  # each with the count of sentences when it came
        self._velocity: tuple[int, complex] | None = None
        self._count, self._sum, self._winds, self._told = 0, 0j, 0, -math.inf

    def read(self, kind: bytes, body: bytes, time: float) -> dict[str, object] | None:
        """Take one of the SENTENCES. Gives a `wind` input for the first wind, and then one a minute."""
        self._count += 1
        with suppress(ValueError, IndexError, KeyError):
            if (wind := self._wind_in(kind, body.split(b","))) is not None and abs(wind) <= STRONGEST_KN:
                self._sum, self._winds = self._sum + wind, self._winds + 1
        if not self._winds or abs(time - self._told) < MEAN_OVER_S:
            return None
        mean, self._sum, self._winds, self._told = self._sum / self._winds, 0j, 0, time
        from_deg = round(math.degrees(cmath.phase(mean))) % 360
        return {"type": "wind", "from_deg": from_deg, "speed_kn": round(abs(mean), 1), "by": "the anemometer"}

    def _wind_in(self, kind: bytes, fields: list[bytes]) -> complex | None:
        if kind == b"MWD":
            return _vector(fields[1], float(fields[5]) if fields[5] else float(fields[7]) * KNOTS_IN[b"M"])
        if kind == b"HDT":
            self._heading = self._count, _vector(fields[1], 1.0)
        elif kind == b"VTG":
            self._velocity = self._count, _vector(fields[1] or b"0", float(fields[5]))
        elif kind == b"RMC" and fields[2] == b"A":
            self._velocity = self._count, _vector(fields[8] or b"0", float(fields[7]))
        elif kind == b"MWV" and fields[5] == b"A" and (heading := self._recent(self._heading)):
            wind = heading * _vector(fields[1], float(fields[3]) * KNOTS_IN[fields[4]])
            own = {b"T": 0j, b"R": self._recent(self._velocity)}[fields[2]]  # both are measured from the bow
            return None if own is None else wind - own
        return None

    def _recent(self, noted: tuple[int, complex] | None) -> complex | None:
        return noted[1] if noted and self._count - noted[0] <= MOTION_KEPT else None


def _vector(degrees: bytes, size: float) -> complex:
    if not (0 <= float(degrees) <= 360 and 0 <= size < math.inf):
        raise ValueError("out of range")
    return cmath.rect(size, math.radians(float(degrees)))
