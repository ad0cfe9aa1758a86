"""The set of the current, from how ships' headings differ from their tracks over the ground."""

from collections.abc import Iterable

import numpy as np

from advisor.prediction.forecast import Forecast
from advisor.sea.geometry import starboard_of
from advisor.sea.units import KNOT

LEAST_SPEED = 4 * KNOT  # slower, a heading says more of the wind than of the current
OWN_WEIGHT = 20.0  # her own drift is what her own compass must allow for, faults and leeway included
SLACK_WEIGHT = 0.1  # of the guess that there is no current, which settles what no heading shows
STRONGEST = 5 * KNOT


def current_at(ship: Forecast, near: Iterable[Forecast]) -> complex:
    """Estimate the current round a ship, in metres a second.

    By least squares. Each ship shows only the part across her heading, so it takes two headings to show it all.
    """
    rows, drifts = [(SLACK_WEIGHT**0.5, 0.0), (0.0, SLACK_WEIGHT**0.5)], [0.0, 0.0]
    for each in (ship, *near):
        if each.heading and each.speed >= LEAST_SPEED and not each.motion.turn_deg_s and each.is_believed:
            weight = OWN_WEIGHT**0.5 if each is ship else 1.0
            rows.append((weight * each.heading.imag, -weight * each.heading.real))
            drifts.append(weight * starboard_of(each.heading, each.velocity))
    if len(rows) == 2:
        return 0j
    across = np.array(rows)
    current = complex(*np.linalg.solve(across.T @ across, across.T @ drifts))
    return current * min(1.0, min(STRONGEST, ship.speed / 2) / max(abs(current), 1e-9))
