"""Decides the order of planning: clusters of ships, and within a cluster the paper's two-digit priority groups."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from advisor.chart.waters import Waters
from advisor.planning.constraints import Constraints
from advisor.rules.scheme import follows_a_lane
from advisor.sea.ship import Ship, Status

LARGEST_GROUP = 4  # ships in one search: more evolve better as several groups
_HAMPERED = (Status.CONSTRAINED_BY_DRAUGHT, Status.RESTRICTED_MANOEUVRABILITY)


def priority_of(ship: Ship, waters: Waters) -> int:
    """A ship's two-digit priority, given or automatic. The lower is planned first.

    The first digit is 1 for a hampered ship or a dangerous cargo, and the second is 1 if she follows a lane in the
    first half of her route. Otherwise each is 2.
    """
    if ship.priority is not None:
        return ship.priority
    privileged = ship.dangerous_cargo or ship.status in _HAMPERED
    moments = (ship.track.at(share * ship.track.duration_s) for share in (0.0, 0.25, 0.5))
    in_lane = any(follows_a_lane(waters, motion.position, motion.heading) for motion in moments)
    return (10 if privileged else 20) + (1 if in_lane else 2)


def clusters(links: Mapping[Ship, Iterable[Ship]]) -> Iterator[list[Ship]]:
    """Split ships into connected components: those linked, directly or through others. Each keeps the order given."""
    both_ways = {ship: {other for other in others if other in links} for ship, others in links.items()}
    for ship, others in both_ways.items():
        for other in others:
            both_ways[other] |= {ship}
    order = {ship: k for k, ship in enumerate(links)}
    seen: set[Ship] = set()
    for first in links:
        cluster, edge = set[Ship](), {first} - seen
        while edge:
            cluster |= edge
            edge = set().union(*(both_ways[ship] for ship in edge)) - cluster
        seen |= cluster
        if cluster:
            yield sorted(cluster, key=order.__getitem__)


def groups(constraints: Sequence[Constraints], waters: Waters) -> Iterator[list[Ship]]:
    """Split ships into the groups that are evolved together, in the order of planning.

    Ships of one priority that meet each other share a group, as far as it holds them.
    """
    meets = {each.ship: [threat.other for threat in each.threats if threat.binding] for each in constraints}
    priorities = {ship: priority_of(ship, waters) for ship in meets}
    for _, equals in groupby(sorted(meets, key=priorities.__getitem__), priorities.__getitem__):
        for cluster in clusters({ship: meets[ship] for ship in equals}):
            ordered = _stand_on_first(cluster, meets)
            yield from (ordered[k : k + LARGEST_GROUP] for k in range(0, len(ordered), LARGEST_GROUP))


def _stand_on_first(cluster: list[Ship], gives_way_to: Mapping[Ship, list[Ship]]) -> list[Ship]:
    """Order a cluster so that each ship comes after those that she gives way to, and knows what they will do."""
    ordered, left = [], list(cluster)
    while left:
        ordered.append(min(left, key=lambda ship: sum(other in left for other in gives_way_to[ship])))
        left.remove(ordered[-1])
    return ordered
