"""The tables in which a live problem, and the trajectories rated so far, are laid out for compiled code."""

from typing import NamedTuple

from advisor.chart.outlines import Outlines
from advisor.rules.scheme import Tolerance
from advisor.sea.compiled import Table, table
from advisor.sea.domain import Domain
from advisor.sea.geometry import Floats, Points
from advisor.sea.steering import HELM

TRACKS = 3  # of each trajectory: with a prompt helm, with a late one, and on her second route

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
    astray_m=(float, 2),  # against the flow, on each of her routes
)
OTHER = table(**_DOMAIN, margin=float, first_way=int, end_way=int)
WAY = table(first=int, end=int, weight=float, plausible_s=float)
OBLIGATION = table(
    heeded=bool, passing=int, room_weight=float, horizon_s=float
)  # (actor, other), and then (actor, actor)
RATING = table(
    **dict.fromkeys(("hazard", "cost", "resume_s"), float),
    **dict.fromkeys(("actor", "violations", "orders"), int),
    fixes=(int, TRACKS),
)


class Scene(NamedTuple):
    """A problem, laid out for compiled code."""

    actors: Table
    others: Table
    ways: Table
    fixes: Table  # of the ways
    obligations: Table
    routes: Points
    standing: Table  # orders
    allowed: Floats  # (actor, route, ChartViolation): the extent that is let pass
    outlines: Outlines
    tolerance: Tolerance
    margin: float
    room_m: float
    ceiling: float  # a higher approach factor is not worked out
    decision_s: float
    most_deg: float
    economic_share: float


class Pool(NamedTuple):
    """What is kept of each trajectory that has been rated, and room to work in."""

    ratings: Table
    orders: Table  # (trajectory, order)
    tracks: Table  # (TRACKS * trajectory + which, fix)
    factors: Floats  # (trajectory, other)
    least: Floats  # the least cost so far of each actor's trajectories, alone
    scratch: Table  # fixes
    findings: Table
    cuts: Table
