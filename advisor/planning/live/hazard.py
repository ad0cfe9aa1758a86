"""The gravest costs of a live plan: entering a domain, and breaking a rule."""

from advisor.sea.approach import Approach
from advisor.sea.compiled import routine

ENTRY, CONTACT = 1.0, 16.0  # the hazard of entering a domain, and the more with the depth, until the ships touch
IN_HAND = 1.04  # of each domain, so that the next report does not undo the plan
HALVED_S = 1200.0  # a hazard this far ahead counts half: it is less sure, and there is time to mend it
LONG_INSIDE_S = 600.0  # staying in a domain this long is as bad as entering it again
BROKEN_RULE = 1.5  # so a rule is broken only to escape what is clearly worse: an approach factor under about 0.85
# The score is ordered. A deep entry costs more than every rule together, and hulls that touch more than all else.
DEEP_FACTOR, DEEP = 0.5, 20.0
TOUCHING_FACTOR, TOUCHING_M, TOUCHING = 0.15, 120.0, 300.0


@routine
def gravity_of(near: Approach) -> float:
    """How grave a passing is that was measured at the scale IN_HAND. This alone prices one that is only possible."""
    if near.factor >= IN_HAND:
        return 0.0
    depth, stay = 1 - near.factor / IN_HAND, near.inside_s / LONG_INSIDE_S
    gravity = ENTRY * (min(1.0, depth / (IN_HAND - 1)) + 2 * depth + stay) + CONTACT * depth**2.5
    return float(gravity / (1 + near.factor_s / HALVED_S))


@routine
def hazard_of(near: Approach) -> float:
    """The hazard of a passing that is plausible."""
    touching = near.factor < TOUCHING_FACTOR or (near.distance_m < TOUCHING_M and near.factor < DEEP_FACTOR)
    return gravity_of(near) + DEEP * (near.factor < DEEP_FACTOR) + TOUCHING * touching


@routine
def shortfall_of(near: Approach, margin: float) -> float:
    """By how much a passing has less than the approach factor aimed for. One that is far ahead counts for less."""
    return max(0.0, margin - near.factor) / (1 + near.factor_s / HALVED_S)
