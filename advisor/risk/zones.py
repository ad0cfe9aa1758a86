"""The chance that two tracks come within the zone of one row of the thresholds."""

import math
from enum import IntEnum

from advisor.prediction.errors import radius_after
from advisor.sea.approach import approach_of, motion_at
from advisor.sea.compiled import Record, Table, routine
from advisor.sea.domain import Domain
from advisor.sea.geometry import ahead_of, length, starboard_of, unit
from advisor.sea.units import KNOT

OPENING = 1 * KNOT  # a range that opens this fast is not opening by noise
PAST_S = 1.0  # a closest point sooner than this is the present one
CLOSING_SPEED, LONGEST_M = 22.0, 200.0  # closing at this many m/s widens the CLOSING zone by a length, of up to this
CLOSING_SHARE = 0.1  # of the closing speed, which adds to the run in REACH
BOAT_M = 15.0  # across a hull of unknown size, in REACH
TURNING_S = 25.0  # a ship that is in a turn may stray as much as in this much more time
BRAKES_HARDER = 1.5  # a ship that is coming alongside goes astern at the last, and so stops this much sooner
# Hulls that meet faster than this do harm: where boats strike, and where a larger vessel may.
HARMS_A_BOAT, HARMS_A_SHIP = 6 * KNOT, 3 * KNOT
ANY, ADVISED, SHIPS, HARMFUL, UNWIELDY = 0, 1, 2, 4, 8  # the bits of a row's `only`

# The spread of the passing distance about its forecast, as the scale of a Student's t with two degrees of freedom.
LEAST_SPREAD_M = 10.0
ERROR_SHARE = 0.25  # of the two forecasts' radii, which hold nine ships in ten
# Between ships under way the radii count only up to this, so that a wild track neither hides a collision course nor
# makes one of every passing. Instead the chance is halved where they are as large as the second figure.
WIDEST_ERROR_M, HALVING_ERROR_M = 150.0, 6000.0
# A steady ship on passage may still alter course, and the faster she is the farther that takes her. So the spread also
# grows by a share of the slower ship's run, counting only her speed between these two, in metres a second.
ALTERATION_SHARE, WORKING_SPEED, PASSAGE_SPEED = 0.095, 1.3, 6.0
ON_ROUTE_SHARE = 0.3  # of that, where a ship keeps to a lane or a route


class Zone(IntEnum):
    """What the ships must come within."""

    HULLS = 0  # `size` metres of each other's hulls
    CLOSING = 1  # the same, and more the longer the ships are and the faster they close
    DOMAIN = 2  # either's domain, scaled by `size`
    REACH = 3  # touching, if the slower ship strayed sideways by the share `size` of her run


@routine
def scaled_domain(hull: Record, scale: float) -> Domain:
    return Domain(hull["ahead"] * scale, hull["astern"] * scale, hull["port"] * scale, hull["starboard"] * scale)


@routine
def _half_extent(hull: Record, heading: complex, direction: complex) -> float:
    """How far a hull reaches from its middle in some direction."""
    along, across = abs(ahead_of(heading, direction)), abs(starboard_of(heading, direction))
    return float(hull["length_m"] * along + hull["beam_m"] * across) / 2


@routine
def _known_extent(hull: Record, direction: complex) -> float:
    """The usual guess at a size is far too large for most of a harbour's craft."""
    return _half_extent(hull, hull["heading"], direction) if hull["trust"] == 1 else BOAT_M / 2


@routine
def _chance_within(radius_m: float, miss_m: float, error_m: float, wander_m: float) -> float:
    """The chance that a passing forecast `miss_m` off will be within the radius. `wander_m` < 0: a ship is stopped."""
    spread_m, share = LEAST_SPREAD_M + ERROR_SHARE * error_m, 1.0
    if wander_m >= 0:
        spread_m = LEAST_SPREAD_M + ERROR_SHARE * min(error_m, WIDEST_ERROR_M) + wander_m
        share = 1 / (1 + error_m / HALVING_ERROR_M)
    near, far = (radius_m - miss_m) / spread_m, (-radius_m - miss_m) / spread_m
    return share * (near / math.sqrt(2 + near * near) - far / math.sqrt(2 + far * far)) / 2


@routine
def _relative_motion(track_a: Table, track_b: Table, time_s: float) -> tuple[complex, complex, complex, complex]:
    """The offset of the second ship from the first, its rate of change, and the two headings."""
    then_s = max(0.0, time_s - 1)
    (before_a, heading_a), (before_b, heading_b) = motion_at(track_a, then_s), motion_at(track_b, then_s)
    before, after = before_b - before_a, motion_at(track_b, then_s + 1)[0] - motion_at(track_a, then_s + 1)[0]
    return after, after - before, unit(heading_a), unit(heading_b)


@routine
def is_harmful(a: Record, b: Record) -> bool:
    """Whether two hulls would meet fast enough to do harm. One that is slowing to a stop beside another will not."""
    closing, (faster, slower) = (
        length(b["course"] * b["speed"] - a["course"] * a["speed"]),
        (a, b) if a["speed"] > b["speed"] else (b, a),
    )
    if not slower["makes_way"]:
        stops = faster["stops_in_m"] < BRAKES_HARDER * length(b["position"] - a["position"])
        return bool(closing >= (HARMS_A_SHIP if faster["merchant"] else HARMS_A_BOAT) and not stops)
    boats = a["boat"] and b["boat"] and a["trust"] == 1 and b["trust"] == 1
    return bool(closing >= (HARMS_A_BOAT if boats else HARMS_A_SHIP))


@routine
def chance_of_reach(row: Record, a: Record, b: Record, now: float) -> float:
    """The chance for a row whose zone is REACH. It goes by dead reckoning, as no forecast is better in a harbour."""
    velocity_a, velocity_b = a["course"] * a["speed"], b["course"] * b["speed"]
    offset = b["position"] + velocity_b * (now - b["reported"]) - a["position"] - velocity_a * (now - a["reported"])
    closing, along = length(velocity_b - velocity_a), unit(velocity_b - velocity_a)
    ahead_m = -ahead_of(along, offset)
    if ahead_m <= 0 or ahead_m - _known_extent(a, along) - _known_extent(b, along) > closing * row["within_s"]:
        return 0.0
    straying = max(0.0, min(a["speed"], b["speed"]) - WORKING_SPEED) + CLOSING_SHARE * closing
    run_m = straying * (ahead_m / closing + TURNING_S * (a["turning"] + b["turning"]))
    radius_m = _known_extent(a, 1j * along) + _known_extent(b, 1j * along) + row["size"] * run_m
    return _chance_within(radius_m, abs(starboard_of(along, offset)), 0.0, 0.0)


@routine
def chance_by_row(
    row: Record, a: Record, future_a: Record, track_a: Table, b: Record, future_b: Record, track_b: Table, now: float
) -> tuple[float, bool]:
    """The chance that two tracks come within a row's zone, and whether they are past that already and opening."""
    whole = row["only"] & ADVISED
    domain_a, domain_b = scaled_domain(a, 1.0 if whole else a["trust"]), scaled_domain(b, 1.0 if whole else b["trust"])
    by_domain = row["zone"] == Zone.DOMAIN.value
    near = approach_of(track_a, domain_a, track_b, domain_b, 0.0, math.inf if by_domain else 0.0)
    offset, closing, heading_a, heading_b = _relative_motion(track_a, track_b, near.distance_s)
    opening = near.distance_s < PAST_S and ahead_of(unit(offset), closing) > OPENING
    ahead_s = near.factor_s if by_domain else near.distance_s
    error_a = radius_after(future_a["error_m"], now + ahead_s - future_a["reported"])
    error_m = math.hypot(error_a, radius_after(future_b["error_m"], now + ahead_s - future_b["reported"]))
    speed = max(0.0, min(a["speed"], b["speed"], PASSAGE_SPEED) - WORKING_SPEED)
    speed *= ON_ROUTE_SHARE if future_a["on_route"] or future_b["on_route"] else 1.0
    wander_m = ALTERATION_SHARE * speed * ahead_s if a["makes_way"] and b["makes_way"] else -1.0
    if by_domain:
        half_width_m = max(domain_a.port + domain_a.starboard, domain_b.port + domain_b.starboard) / 2
        return _chance_within(row["size"] * half_width_m, near.factor * half_width_m, error_m, wander_m), opening
    abeam = 1j * unit(closing) if 0 < near.distance_s < track_a[-1]["time"] else unit(offset)
    radius_m = row["size"] + _half_extent(a, heading_a, abeam) + _half_extent(b, heading_b, abeam)
    if row["zone"] == Zone.CLOSING.value:
        radius_m += min((a["length_m"] + b["length_m"]) / 2, LONGEST_M) * length(closing) / CLOSING_SPEED
    elif not (a["makes_way"] and b["makes_way"]) and (a if a["makes_way"] else b)["boat"]:
        radius_m -= row["size"] / 2  # a boat can turn away in a moment, and passes nearer than a ship does
    return _chance_within(radius_m, near.distance_m, error_m, wander_m), opening
