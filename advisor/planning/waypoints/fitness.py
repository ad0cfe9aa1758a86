"""Computes the paper's fitness, f = e * s * a * c * t, in compiled code for a whole population at once.

Beside the five factors, a rating holds the severity of the trajectory's violations, which ranks the sets that have
some, and its worst violation, which chooses the operator. A severity has no unit: a collision is about 1.
"""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from advisor.chart.outlines import Outlines
from advisor.rules.helm import HELM_VIOLATIONS, HelmLimits, HelmViolation, judge_helm
from advisor.rules.passing import judge_passing
from advisor.rules.scheme import CHART_VIOLATIONS, ChartViolation, Tolerance, survey_into
from advisor.sea.approach import approach_of, motion_at, reach_of
from advisor.sea.compiled import Record, Table, kernel, routine, table
from advisor.sea.domain import Domain, domain_in
from advisor.sea.geometry import Floats, Points
from advisor.sea.sailing import sail_into
from advisor.sea.units import NM

IN_HAND = 1.005  # a manoeuvre keeps this much of a domain, so that rounding can never put it inside
LEAST_SEVERITY = 0.05  # of the slightest violation
LONG_INSIDE_S = 3600.0  # staying this long in a domain is as severe as a collision
# The severity of passing on the wrong side. It is more than that of going most of the way through the other's domain,
# which lies between this and passing rightly.
WRONG_PASSING = 0.6


class ViolationKind(IntEnum):
    """What a trajectory's worst violation is against. The kind says what its `detail` holds."""

    NONE = 0
    HELM = 1  # `detail` is a HelmViolation
    CHART = 2  # `detail` is a ChartViolation
    DOMAIN = 3  # `detail` is the index of the other ship
    PASSING = 4  # likewise: she passes that ship on the wrong side, or close ahead


# The columns of `rating.WorstViolation`, which explains them.
WORST_VIOLATION = {"kind": int, "detail": int, "place": complex, "heading": complex, "end": complex, "there": complex}
RATING = table(
    **WORST_VIOLATION,
    size_m=float,  # of the worst violation
    worst=float,  # its severity
    **dict.fromkeys(("economy", "static", "avoidance", "colregs", "scheme"), float),  # e, s, a, c and t
    **dict.fromkeys(("unsailable", "hazard", "unlawful"), float),  # summed severities, by what they threaten
    deepest=float,  # how far into any domain she goes, 0 to 1
    way_loss=float,
    delay=float,  # the time that slowing costs, as a share of her passage
    late_s=float,  # how long after ample time she begins to act
    more_waypoints=int,  # than her route has
    ship=int,
    manoeuvres=bool,
    first_fix=int,  # her track is this slice of the shared table of fixes
    end_fix=int,
)
SHIP = table(
    **dict.fromkeys(Domain._fields, float),
    **HelmLimits.__annotations__,
    **dict.fromkeys(("speed_change", "act_by_s", "route_m", "route_s", "lane_share", "least_in_lanes_m"), float),
    first_waypoint=int,
    end_waypoint=int,
)
PAIR = table(keeps_apart=bool, passing=int)  # indexed by (own ship, other ship)


class Scene(NamedTuple):
    """The ships and the chart of one search, as tables for compiled code.

    The first `planned` ships are the group. The rest keep fixed tracks, which are held in the first ratings.
    """

    ships: Table
    planned: int
    pairs: Table
    routes: Points  # the waypoints of the group's routes, end to end
    allowed: Floats  # (ship, ChartViolation): the extent that is let pass, in metres
    outlines: Outlines
    tolerance: Tolerance
    encouragement: float  # the paper's lane encouragement factor


class Scratch(NamedTuple):
    """Working arrays, which are allocated once and used for every trajectory."""

    severities: Floats
    findings: Table
    cuts: Table


class Batch(NamedTuple):
    """Trajectories that are yet to be rated, end to end. Each stops at its index in `ends`."""

    points: Points
    speeds: Floats
    times: Floats
    ends: NDArray[np.int64]


@routine
def _is_worst(rating: Record, severity: float, kind: int, detail: int) -> bool:
    """Record a violation in a rating if it is the most severe so far, and say whether it was."""
    if severity <= rating["worst"]:
        return False
    rating["worst"], rating["kind"], rating["detail"] = severity, kind, detail
    return True


@routine
def _at_run(fixes: Table, run_m: float) -> tuple[complex, complex]:
    """A ship's position and heading when she has sailed a distance."""
    k = 1
    while k < len(fixes) - 1 and fixes[k]["run"] < run_m:
        k += 1
    before, after = fixes[k - 1], fixes[k]
    share = (run_m - before["run"]) / max(after["run"] - before["run"], 1e-9)
    return motion_at(fixes, before["time"] + (after["time"] - before["time"]) * share)


@routine
def _rate_helm(rating: Record, severities: Floats) -> None:
    """Add the violations of the helm's limits to a rating."""
    for violation in range(HELM_VIOLATIONS):
        if severities[violation] > 0:
            severity = 4 * LEAST_SEVERITY + severities[violation]
            if violation == HelmViolation.NOT_TO_STARBOARD.value:
                rating["unlawful"] += severity
            else:
                rating["unsailable"] += severity
            rating["colregs"] *= 1 / (1 + severity)
            _is_worst(rating, severity, ViolationKind.HELM.value, violation)


@routine
def _rate_chart(rating: Record, fixes: Table, scene: Scene, scratch: Scratch) -> None:
    """Add the violations of obstacles and of Rule 10 to a rating, and set its factors s and t."""
    ship, findings, sailed_m = scene.ships[rating["ship"]], scratch.findings, fixes[-1]["run"]
    in_lanes_m = survey_into(findings, scratch.cuts, fixes, scene.outlines, scene.tolerance)
    missed = findings[ChartViolation.OUT_OF_LANE.value]
    missed["extent"], missed["from_m"], missed["to_m"] = ship["least_in_lanes_m"] - in_lanes_m, 0.0, sailed_m
    penalties = 0.0
    for chart_violation in range(CHART_VIOLATIONS):
        finding = findings[chart_violation]
        excess_m = finding["extent"] - scene.allowed[rating["ship"], chart_violation]
        if excess_m > 0:
            severity = LEAST_SEVERITY + math.sqrt(excess_m / NM) / 2
            if chart_violation == ChartViolation.AGROUND.value:
                rating["hazard"] += 1 + severity
                rating["static"] = max(0.0, 1 - excess_m / sailed_m) / 2
            else:
                rating["unlawful"] += severity
                penalties += severity
            if _is_worst(
                rating,
                severity + (chart_violation == ChartViolation.AGROUND.value),
                ViolationKind.CHART.value,
                chart_violation,
            ):
                rating["place"], rating["heading"] = _at_run(fixes, finding["from_m"])
                rating["end"], rating["there"] = _at_run(fixes, finding["to_m"])[0], finding["flow"]
                rating["size_m"] = excess_m
    bonus = scene.encouragement - 1
    encouraged = (1 + bonus * in_lanes_m / sailed_m) / (1 + bonus * ship["lane_share"])
    rating["scheme"] = max(0.0, 1 - penalties) * min(1.0, encouraged)


@routine
def _blame(rating: Record, own: Table, other: Table, when_s: float, size_m: float) -> None:
    """Record where both ships are at the time of a rating's worst violation."""
    rating["place"], rating["heading"] = motion_at(own, when_s)
    rating["end"], rating["there"], rating["size_m"] = rating["place"], motion_at(other, when_s)[0], size_m


@routine
def _rate_pair(rating: Record, hers: Record, fixes: Table, scene: Scene, mutual: bool) -> None:
    """Add a pair's violations of domains and of the rules of passing to own ship's rating; if `mutual`, to both."""
    a, b = rating["ship"], hers["ship"]
    if not scene.pairs[a, b]["keeps_apart"]:
        return
    scale = IN_HAND if rating["manoeuvres"] or hers["manoeuvres"] else 1.0
    own, other = fixes[rating["first_fix"] : rating["end_fix"]], fixes[hers["first_fix"] : hers["end_fix"]]
    domain, her_domain = domain_in(scene.ships[a]), domain_in(scene.ships[b])
    near = approach_of(own, domain, other, her_domain, scale, scale)
    reach_m = max(reach_of(domain), reach_of(her_domain))
    depth = 1 - near.factor / scale
    hazard = LEAST_SEVERITY + depth + near.inside_s / LONG_INSIDE_S if depth > 0 else 0.0
    passing, her_passing = scene.pairs[a, b]["passing"], scene.pairs[b, a]["passing"]
    wrong, wrong_s = judge_passing(passing, own, other, near.to_starboard_m, near.distance_s)
    her_wrong, her_wrong_s = judge_passing(her_passing, other, own, near.from_starboard_m, near.distance_s)
    if her_wrong > wrong:
        wrong, wrong_s = her_wrong, her_wrong_s
    unlawful = WRONG_PASSING + wrong / 2 if wrong > 0 else 0.0
    for turn in range(1 + mutual):
        charged, mine, theirs, whom = (hers, other, own, a) if turn else (rating, own, other, b)
        charged["hazard"] += hazard / (1 + mutual)
        charged["unlawful"] += unlawful / (1 + mutual)
        charged["deepest"] = max(charged["deepest"], depth)
        charged["avoidance"] *= 1 - depth
        charged["colregs"] *= 1 / (1 + unlawful)
        if _is_worst(charged, hazard, ViolationKind.DOMAIN.value, whom):
            _blame(charged, mine, theirs, near.factor_s, depth * reach_m)
        if _is_worst(charged, unlawful, ViolationKind.PASSING.value, whom):
            _blame(charged, mine, theirs, wrong_s, reach_m + near.distance_m)


@routine
def _rate_alone(
    rating: Record, fixes: Table, points: Points, speeds: Floats, times: Floats, scene: Scene, scratch: Scratch
) -> None:
    """Sail one trajectory, and rate all that needs no other ship: its economy, the helm and the chart."""
    ship, first = scene.ships[rating["ship"]], rating["first_fix"]
    rating["end_fix"] = first + sail_into(fixes[first:], times, points, speeds, ship["radius_m"], ship["speed_change"])
    own = fixes[first : rating["end_fix"]]
    way_loss = own[-1]["run"] / ship["route_m"] - 1
    rating["way_loss"] = max(0.0, way_loss)
    rating["economy"] = 1 / (1 + rating["way_loss"])
    rating["static"] = rating["avoidance"] = rating["colregs"] = rating["scheme"] = 1.0
    helm_limits = HelmLimits(
        ship["radius_m"],
        ship["decision_s"],
        ship["least_deg"],
        ship["most_deg"],
        ship["sides"],
        ship["must_alter_to_starboard"],
    )
    route = scene.routes[ship["first_waypoint"] : ship["end_waypoint"]]
    begins_s = judge_helm(scratch.severities, points, speeds, times, route, helm_limits)
    _rate_helm(rating, scratch.severities)
    if rating["manoeuvres"]:
        rating["delay"] = max(0.0, own[-1]["time"] / ship["route_s"] - 1 - way_loss)
        rating["late_s"] = max(0.0, min(begins_s, ship["route_s"]) - ship["act_by_s"])
        rating["more_waypoints"] = max(0, len(points) - len(route))
    if len(scene.outlines.shapes):
        _rate_chart(rating, own, scene, scratch)


@kernel
def rate(
    ratings: Table,
    first: int,
    fixes: Table,
    batch: Batch,
    members: NDArray[np.int64],
    sets: Table,
    scene: Scene,
    scratch: Scratch,
) -> None:
    """Rate new trajectories, and then the sets that they belong to.

    Each of the batch is rated against the chart and the fixed ships, into `ratings` from `first` on. `members` has the
    index of each set's ratings. They are copied into `sets`, and completed with the pairs within the group.
    """
    start = 0
    for k in range(len(batch.ends)):
        rating, end = ratings[first + k], batch.ends[k]
        rating["first_fix"] = ratings[first + k - 1]["end_fix"] if first + k else 0
        points, speeds, times = batch.points[start:end], batch.speeds[start:end], batch.times[start:end]
        _rate_alone(rating, fixes, points, speeds, times, scene, scratch)
        for fixed in range(len(scene.ships) - scene.planned):
            _rate_pair(rating, ratings[fixed], fixes, scene, fixed < 0)
        start = end
    for k in range(len(members)):
        for a in range(scene.planned):
            sets[k, a] = ratings[members[k, a]]
            for b in range(a):
                _rate_pair(sets[k, a], sets[k, b], fixes, scene, b >= 0)
