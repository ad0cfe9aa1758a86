"""Works out which ships of a situation can meet, and from that the constraints on each."""

from collections.abc import Iterator, Mapping

import shapely

from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.planning.constraints import ChartLimits, Constraints, Threat
from advisor.planning.situation import Situation
from advisor.rules.encounters import Passing, Role, role_of
from advisor.sea.approach import Approach, approach, reach_of
from advisor.sea.geometry import as_pairs
from advisor.sea.ship import Ship
from advisor.sea.track import Track

NEAR = 1.15  # an approach factor: ships that enter no domain get their roles from when they come this near
DOUBT_S = 15.0  # roles are also judged this much earlier and later, to catch a meeting that is changing its kind
IN_DOUBT = 1.13  # an approach factor: a give-way ship may act for a ship that would pass closer. Rule 7(a)


class Analysis:
    """Answers questions about the ships of one situation, and caches the answers, as every stage asks them again."""

    def __init__(self, situation: Situation, waters: Waters) -> None:
        self.situation, self.waters = situation, waters
        self.outlines = outlines_of(waters, situation.settings.clearance_m)
        self._approaches: dict[tuple[Track, Track, float], Approach] = {}
        self._threats: dict[tuple[Ship, Track], list[Threat]] = {}
        self._chart_limits: dict[Ship, ChartLimits] = {}

    def approach(self, a: Ship, track_a: Track, b: Ship, track_b: Track, scale: float = 1.0) -> Approach:
        """How close two ships come on these tracks. `scale` is the size of domain whose entry is timed."""
        key = track_a, track_b, scale
        if key not in self._approaches:
            self._approaches[key] = approach(track_a, a.domain, track_b, b.domain, scale)
        return self._approaches[key]

    def neighbours(self, tracks: Mapping[Ship, Track], off_route_m: Mapping[Ship, float]) -> dict[Ship, list[Ship]]:
        """For each ship, the others whose domains could touch hers, if each went up to `off_route_m` from her track."""
        ships = list(tracks)
        reach_m = [off_route_m.get(ship, 0.0) + NEAR * reach_of(ship.domain) for ship in ships]
        lines = [shapely.LineString(as_pairs(tracks[ship].points)) for ship in ships]
        found: dict[Ship, list[Ship]] = {ship: [] for ship in ships}
        if ships:
            boxes = [line.envelope.buffer(r, join_style="mitre") for line, r in zip(lines, reach_m, strict=True)]
            for a, b in sorted(shapely.STRtree(boxes).query(boxes).T.tolist()):
                if a != b and must_keep_apart(ships[a], ships[b]):
                    found[ships[a]].append(ships[b])
        return found

    def constraints(self, ship: Ship, others: Mapping[Ship, Track]) -> Constraints:
        """What the rules ask of a ship, given the tracks that the ships near her are now planned to sail."""
        settings = self.situation.settings
        if ship not in self._chart_limits:
            self._chart_limits[ship] = ChartLimits(ship, self.outlines, settings)
        return Constraints(ship, tuple(self._threats_to(ship, others)), self._chart_limits[ship], settings)

    def _role(self, ship: Ship, other: Ship, track: Track, entry_s: float) -> Role:
        return role_of(ship, other, entry_s, self.waters, self.situation.settings.restricted_visibility, track)

    def _threats_to(self, ship: Ship, others: Mapping[Ship, Track]) -> Iterator[Threat]:
        """The threats to a ship's route from each other ship, both on that ship's route and on her planned track."""
        for other, planned in others.items():
            for track in dict.fromkeys((other.track, planned)):
                if (ship, track) not in self._threats:
                    self._threats[ship, track] = self._threats_from(ship, other, track)
                yield from self._threats[ship, track]

    def _threats_from(self, ship: Ship, other: Ship, track: Track) -> list[Threat]:
        """The threat from another ship on one track, once for each role that binds own ship; none if she is clear.

        A stand-on ship has no threat from a ship that takes advice. One that takes none will not give way, so own ship
        must act whatever her role: Rule 17(a)(ii).
        """
        near = self.approach(ship, ship.track, other, track)
        if near.factor >= IN_DOUBT:
            return []
        binding = near.factor < 1 and track is other.track
        if not binding:
            near = self.approach(ship, ship.track, other, track, NEAR)
            near = near._replace(entry_s=min(near.entry_s, near.factor_s))
        role = self._role(ship, other, track, near.entry_s)
        if other.takes_advice and not role.keeps_clear:
            return []
        roles = [role]
        if binding:  # a meeting that is changing its kind, as at a bend, binds her under both
            roles += [self._role(ship, other, track, near.entry_s + shift_s) for shift_s in (-DOUBT_S, DOUBT_S)]
        return [Threat(other, each, near, binding) for each in dict.fromkeys(roles) if each == role or _binds(each)]


def must_keep_apart(a: Ship, b: Ship) -> bool:
    """Whether the plan answers for how two ships pass. It does not if neither takes advice, or both lie stopped."""
    return (a.cooperative or b.cooperative) and not (a.stopped and b.stopped)


def _binds(role: Role) -> bool:
    """Whether a role says how the ship must pass the other."""
    return role.gives_way and role.passing is not Passing.ANYHOW
