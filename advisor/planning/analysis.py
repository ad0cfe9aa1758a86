"""Who is near whom in a situation, and so what each ship's duty is."""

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

NEAR = 1.15  # a meeting is judged from where it comes this near a domain
DOUBT_S = 15.0
IN_DOUBT = 1.13  # Rule 7(a): a give-way ship may act for a ship that would pass as close as this


class Analysis:
    def __init__(self, situation: Situation, waters: Waters) -> None:
        self.situation, self.waters = situation, waters
        self.outlines = outlines_of(waters, situation.settings.clearance_m)
        self._approaches: dict[tuple[Track, Track, float], Approach] = {}
        self._threats: dict[tuple[Ship, Track], list[Threat]] = {}
        self._chart_limits: dict[Ship, ChartLimits] = {}

    def approach(self, a: Ship, track_a: Track, b: Ship, track_b: Track, scale: float = 1.0) -> Approach:
        key = track_a, track_b, scale
        if key not in self._approaches:
            self._approaches[key] = approach(track_a, a.domain, track_b, b.domain, scale)
        return self._approaches[key]

    def neighbours(self, tracks: Mapping[Ship, Track], off_route_m: Mapping[Ship, float]) -> dict[Ship, list[Ship]]:
        """The ships whose domains could touch each one's, if each went up to `room_m` from her track."""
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
        """Given the tracks that the ships near her are now to sail."""
        settings = self.situation.settings
        if ship not in self._chart_limits:
            self._chart_limits[ship] = ChartLimits(ship, self.outlines, settings)
        return Constraints(ship, tuple(self._threats_to(ship, others)), self._chart_limits[ship], settings)

    def _role(self, ship: Ship, other: Ship, track: Track, entry_s: float) -> Role:
        return role_of(ship, other, entry_s, self.waters, self.situation.settings.restricted_visibility, track)

    def _threats_to(self, ship: Ship, others: Mapping[Ship, Track]) -> Iterator[Threat]:
        for other, planned in others.items():
            for track in dict.fromkeys((other.track, planned)):
                if (ship, track) not in self._threats:
                    self._threats[ship, track] = self._threats_from(ship, other, track)
                yield from self._threats[ship, track]

    def _threats_from(self, ship: Ship, other: Ship, track: Track) -> list[Threat]:
        """Rule 17(a)(ii): a ship that takes no advice will not give way, so own ship must act whatever her role."""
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
    return role.gives_way and role.passing is not Passing.ANYHOW
