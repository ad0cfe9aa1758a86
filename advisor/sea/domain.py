"""Defines a ship's domain: the water round her that other ships should stay out of."""

from typing import NamedTuple

import numpy as np

from advisor.sea.compiled import Record, routine
from advisor.sea.geometry import Points


class Domain(NamedTuple):
    """A ship's domain: an off-centre ellipse, given by its extents from the ship in metres."""

    ahead: float
    astern: float
    port: float
    starboard: float

    def scaled(self, factor: float) -> "Domain":
        return Domain(*(extent * factor for extent in self))

    def outline(self, position: complex, heading: complex, points: int = 48) -> Points:
        """The domain's edge as a closed ring of points round a ship, for drawing."""
        angles = np.linspace(0, 2 * np.pi, points + 1)
        ahead = (self.ahead - self.astern + (self.ahead + self.astern) * np.cos(angles)) / 2
        port = (self.port - self.starboard + (self.port + self.starboard) * np.sin(angles)) / 2
        return np.asarray(position + heading * (ahead + 1j * port), np.complex128)


# The extents of each model, in lengths of the ship.
DOMAIN_MODELS = {
    "coldwell": Domain(6.1, 3.9, 1.75, 3.25),
    "fujii": Domain(4.0, 4.0, 1.6, 1.6),
    "circle": Domain(5.0, 5.0, 5.0, 5.0),
}


@routine
def domain_in(row: Record) -> Domain:
    """The domain held in a row of a table that has a column for each extent."""
    return Domain(row["ahead"], row["astern"], row["port"], row["starboard"])


def domain_of(length_m: float, model: str = "coldwell") -> Domain:
    """The domain of a ship of some length, by one of DOMAIN_MODELS."""
    return DOMAIN_MODELS[model].scaled(length_m)
