"""The tables in which a live problem, and the trajectories rated so far, are laid out for compiled code."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from advisor.chart.outlines import Outlines
from advisor.planning.live.prices import Prices
from advisor.rules.scheme import Tolerance
from advisor.sea.compiled import Record, Table, routine, table
from advisor.sea.domain import Domain
from advisor.sea.geometry import Floats, Points
from advisor.sea.steering import HELM

TRACKS = 3  # of each trajectory: with a prompt helm, with a late one, and on her second route
WEIGHTS = 0.5, 0.5, 0.3  # of those

_DOMAIN = dict.fromkeys(Domain._fields, float)
ACTOR = table(
    **HELM,
    **_DOMAIN,
    **dict.fromkeys(
        ("prompt_s", "late_s", "own_speed", "until_s", "last_turn_s", "last_turn_deg", "last_slowed_s"), float
    ),
    **dict.fromkeys(("sides_until_s", "in_lanes_m", "to_go_m"), float),
    **dict.fromkeys(
        ("sides", "committed", "first_point", "second_point", "end_point", "tracks", "first_order", "end_order"), int
    ),
    wind_from=complex,
    astray_m=(float, 2),  # against the flow, on each of her routes
)
# `first_fix` is where her futures' fixes begin among all the others'. The last four are of her Crew: `first_point` and
# `end_point` index the fixes of her passage.
OTHER = table(
    **_DOMAIN,
    margin=float,
    **dict.fromkeys(("first_way", "end_way", "first_fix", "key"), int),
    length_m=float,
    **dict.fromkeys(("own_ways", "first_point", "end_point"), int),
)
WAY = table(first=int, end=int, weight=float, plausible_s=float)
OBLIGATION = table(
    heeded=bool, passing=int, room_weight=float, horizon_s=float
)  # (actor, other), and then (actor, actor)
# `own_cost` and `own_violations` are those of her orders alone. A rating that is `cut_short` was found to be hopeless.
RATING = table(
    **dict.fromkeys(("hazard", "cost", "exposure", "resume_s", "own_cost", "lost_share"), float),
    **dict.fromkeys(("actor", "violations", "orders", "own_violations"), int),
    cut_short=bool,
    fixes=(int, TRACKS),
)
BEST = table(cost=float, exposure=float)


class Scene(NamedTuple):
    """A problem, laid out for compiled code."""

    actors: Table
    others: Table
    company: NDArray[np.int64]  # the others that are sailed in rollouts, those with crews first
    crews: int  # how many have one
    ranks: NDArray[np.int64]  # by Rule 18: of the company, and then of the actors
    restricted_visibility: bool
    ways: Table
    fixes: Table  # of the passages, and then of the ways
    boxes: Table  # (way, slot), and then (other, slot) round all her ways
    obligations: Table
    routes: Points
    standing: Table  # orders
    allowed: Floats  # (actor, route, ChartViolation): the extent that is let pass
    outlines: Outlines
    tolerance: Tolerance
    prices: Prices
    margin: float
    room_m: float
    ceiling: float  # a higher approach factor is not worked out
    decision_s: float
    most_deg: float
    economic_share: float
    rolled_out_under: float  # a set with more hazard than this is not worth rolling out


class Pool(NamedTuple):
    """What is kept of each trajectory that has been rated, and room to work in."""

    ratings: Table
    orders: Table  # (trajectory, order)
    tracks: Table  # (TRACKS * trajectory + which, fix)
    factors: Floats  # (trajectory, other)
    least: Floats  # the least cost so far of each actor's trajectories, alone
    best: Table  # one row, for the best set so far
    states: Table  # (late helm, step, ship) in a rollout: the company, and then the actors
    sailors: Table
    wakes: Table  # (crew, step): fixes
    boxes: Table
    scratch: Table  # fixes
    findings: Table
    cuts: Table


@routine
def track_in(pool: Pool, row: int, which: int) -> Table:
    """One of the TRACKS of a rated trajectory."""
    track: Table = pool.tracks[TRACKS * row + which][: pool.ratings[row]["fixes"][which]]
    return track


@routine
def route_in(scene: Scene, actor: Record, second: int) -> Points:
    """An actor's first route, or her second."""
    if second:
        return scene.routes[actor["second_point"] : actor["end_point"]]
    return scene.routes[actor["first_point"] : actor["second_point"]]
