"""How far from a forecast a ship may be: the radius that holds her nine times in ten.

`benchmarks/forecast_errors.py` fits the model to recordings, and prints it in the form below.
"""

import math
import operator
from typing import NamedTuple

from advisor.prediction.motion import ObservedMotion
from advisor.prediction.particulars import is_boat, is_merchant_ship, status_of
from advisor.sea.compiled import routine
from advisor.sea.ship import Status
from ingest.target import Target

FIX_ERROR_M = 20.0  # of a position as it is reported
STOPPED_ERROR_M = 40.0  # ten minutes on, for a ship that swings to her anchor or drifts
REFERENCE_S = 600.0
STEADIEST = 0.15  # metres a second: no ship is taken to be steadier than this, as any may alter course
SETTLES_S = 150.0  # what a short track cannot show matters less by a factor of e for each such time that it lasts


class ErrorModel(NamedTuple):
    """The fitted model of how far a ship strays from her forecast.

    The logarithm of the radius is `constant`, and each other field times the matching term of `terms_of`.
    """

    constant: float
    speed: float
    unsteadiness: float
    short_track: float
    boat: float  # or a ship that is fishing
    merchant_ship: float
    growth: float  # the power of the time since her report, by which an old report makes a wide forecast


FITTED = ErrorModel(
    constant=5.7, speed=0.42, unsteadiness=1.09, short_track=2.32, boat=0.01, merchant_ship=-0.24, growth=1.77
)
GROWTH = FITTED.growth


def terms_of(target: Target, motion: ObservedMotion) -> tuple[float, ...]:
    """What is known of a ship under way, in the order of the fields of ErrorModel up to `growth`."""
    return (
        1.0,
        math.log(abs(motion.velocity)),
        math.log(motion.unsteadiness + STEADIEST),
        math.exp(-motion.tracked_s / SETTLES_S),
        float(is_boat(target) or status_of(target) is Status.FISHING),
        float(is_merchant_ship(target)),
    )


def error_of(target: Target, motion: ObservedMotion) -> float:
    """The growth of the radius in the first ten minutes after her report, in metres."""
    return math.exp(sum(map(operator.mul, FITTED, terms_of(target, motion))))


@routine
def radius_after(error_m: float, seconds: float) -> float:
    """The radius so many seconds after her report, for an error as `error_of` gives it."""
    return FIX_ERROR_M + error_m * math.pow(max(seconds, 0.0) / REFERENCE_S, GROWTH)


@routine
def time_to_radius(error_m: float, radius_m: float) -> float:
    """The inverse of `radius_after`."""
    return REFERENCE_S * math.pow((radius_m - FIX_ERROR_M) / error_m, 1 / GROWTH)
