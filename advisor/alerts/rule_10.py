"""Breaches of Rule 10 under way: the wrong way in a lane, crossing askew, and running along a separation zone."""

from collections.abc import Set
from dataclasses import dataclass

import shapely

from advisor.alerts.alert import Alert, AlertKind
from advisor.alerts.excuses import Excuses, is_fishing_vessel
from advisor.alerts.lane_use import LaneUse
from advisor.chart.model import Kind
from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.messages.words import degrees
from advisor.prediction.forecast import Forecast, straight_legs
from advisor.prediction.particulars import FASTEST_FISHING, is_pilot_boat, status_of
from advisor.rules.scheme import SMALL_ANGLE_DEG, ChartViolation, Tolerance, follows_a_lane, survey
from advisor.sea.geometry import angle_between, starboard_of, turned
from advisor.sea.region import Region
from advisor.sea.ship import Status
from ingest.reckoning import signed_degrees

GRAVEST_FIRST = (ChartViolation.WRONG_WAY, ChartViolation.SEPARATION_ZONE, ChartViolation.ASKEW)
BENEFIT_DEG = 3.0  # an alert is raised this far beyond the rule's angle, and lasts until she is within it
BENEFIT_M = 25.0  # and this far inside an edge, which the chart and her antenna both blur
SHORTEST_S = 20.0  # so that one wild report raises nothing
MENDED_S = 30.0  # of reports that show her in the right
PROBE_M = 10.0  # the stretch ahead of her that is held against the chart
WIDEST_SET_DEG = 45.0  # between heading and course, of a slow craft in a strong stream
ACROSS_DEG = 150.0  # farther off the flow than this she is not crossing the lane, nor giving way as she does

_WORDS = {
    ChartViolation.WRONG_WAY: "You are proceeding against the direction of traffic flow in a traffic lane",
    ChartViolation.ASKEW: "You are neither following the traffic lane nor crossing it at right angles",
    ChartViolation.SEPARATION_ZONE: "You are proceeding along a separation zone",
}
_WITH_REASON = (ChartViolation.SEPARATION_ZONE, ChartViolation.ASKEW)  # for fishing, or being unable to help it


@dataclass
class _Spell:
    """One ship in one kind of violation."""

    since: float
    began_at: complex
    place: complex  # where she was last seen doing it
    flow: complex  # of the lane concerned; zero if there is none
    raised: bool = False
    right_since: float | None = None


class Rule10Watch:
    """Follows each ship from the report at which she first seems to break the rule, until she has mended it."""

    def __init__(self, waters: Waters, excuses: Excuses, crossing_tolerance_deg: float) -> None:
        self._waters, self._excuses, self._lane_use = waters, excuses, LaneUse(waters)
        self._flows_in_doubt = {lane.flow for lane in waters.lanes if lane.flow_in_doubt}
        self._rule = Tolerance(crossing_tolerance_deg)
        self._lenient = Tolerance(crossing_tolerance_deg + BENEFIT_DEG, SMALL_ANGLE_DEG + BENEFIT_DEG)
        self._allowed = self._rule.allowed()
        parts = [*(lane.area for lane in waters.lanes), waters.area(Kind.SEPARATION_ZONE)]
        unsure = [waters.area(Kind.PRECAUTIONARY_AREA), *(lane.area for lane in waters.lanes if lane.flow_in_doubt)]
        self._bound = Region(shapely.union_all(parts).difference(shapely.union_all(unsure)))
        self._well_within = shapely.union_all(shapely.buffer(parts, -BENEFIT_M))
        shapely.prepare(self._well_within)
        self._spells: dict[int, dict[ChartViolation, _Spell]] = {}  # by key

    @property
    def suspects(self) -> Set[int]:
        """The keys of the ships that seem to be in breach, with an alert or not yet."""
        return self._spells.keys()

    def observe(self, ship: Forecast, keeping_clear: bool, advised: bool) -> Alert | None:
        """Judge her newest report, and give her gravest breach. Nothing is raised or ended on dead reckoning.

        That she is `keeping_clear` of a ship or is `advised` excuses only what she begins meanwhile.
        """
        spells = self._spells.pop(ship.key, {})
        if ship.target.doubt or ship.target.casualty or not self._waters.lanes:
            return None
        time, place, seen = ship.reported, ship.position, self._violations(ship, self._rule)
        if not (seen or spells):
            return None
        for kind, spell in list(spells.items()):
            if kind in seen:
                spell.place, spell.flow, spell.right_since = place, seen[kind], None
            elif _is_mended(spell, time):
                del spells[kind]
        unraised = [kind for kind in seen if not (spells[kind].raised if kind in spells else advised)]
        if unraised and shapely.contains_xy(self._well_within, place.real, place.imag):
            for kind in self._violations(ship, self._lenient).keys() & unraised:
                if kind not in spells and not self._has_reason(ship, kind, seen[kind], keeping_clear):
                    spells[kind] = _Spell(time, place, place, seen[kind])
                if kind in spells:
                    spells[kind].raised |= self._has_lasted(kind, spells[kind], time)
        if not spells:
            return None
        self._spells[ship.key] = spells
        raised = [kind for kind in GRAVEST_FIRST if kind in spells and spells[kind].raised]
        return self._alert(ship, raised[0], spells[raised[0]]) if raised else None

    def forget(self, key: int) -> None:
        self._spells.pop(key, None)

    def _alert(self, ship: Forecast, kind: ChartViolation, spell: _Spell) -> Alert:
        plane, target = self._waters.plane, ship.target
        text = f"WARNING. You are not complying with traffic regulations. {_WORDS[kind]} (Rule {kind.rule})."
        if spell.flow:
            text += f" The direction of traffic flow is {degrees(plane.true_course(spell.place, spell.flow))}."
        level = Level.WARNING if kind is ChartViolation.WRONG_WAY else Level.CAUTION
        return Alert(
            target.mmsi,
            target.name,
            AlertKind[kind.name],
            level,
            text,
            *plane.lat_lon(spell.place),
            (kind.rule or "10",),
        )

    def _violations(self, ship: Forecast, by: Tolerance) -> dict[ChartViolation, complex]:
        """What she is doing at this instant, each with the flow that it offends against."""
        place = ship.position
        if not (ship.makes_way and place in self._bound) or follows_a_lane(self._waters, place, ship.course):
            return {}  # which spares most ships the rest
        found = self._probe(place, ship.course, by)
        # Rule 10(c) asks for a heading at right angles, wherever the tide then sets her.
        if not found or ((heading := _heading_of(ship)) and not self._probe(place, heading, by)):
            return {}
        if ChartViolation.ASKEW in found and self._lane_use.cuts_a_corner(ship):
            del found[ChartViolation.ASKEW]
        return {
            kind: flow
            for kind, flow in found.items()
            if flow not in self._flows_in_doubt and not _is_exempt(ship, kind)
        }

    def _has_reason(self, ship: Forecast, kind: ChartViolation, flow: complex, keeping_clear: bool) -> bool:
        """Whether she is giving way, joining or leaving the scheme, or bound to or from a port."""
        off_deg, lane_use = abs(angle_between(flow, ship.course)), self._lane_use
        if kind is ChartViolation.WRONG_WAY and off_deg >= ACROSS_DEG:
            return False
        if keeping_clear or self._excuses.has_altered_for_another(ship):
            return True
        if not SMALL_ANGLE_DEG < off_deg < ACROSS_DEG:
            return False
        by_the_side = lane_use.leaves_by_the_side(ship, flow) or lane_use.joins_by_the_side(ship, flow)
        return by_the_side or lane_use.is_port_traffic(ship)

    def _probe(self, place: complex, heading: complex, by: Tolerance) -> dict[ChartViolation, complex]:
        track = straight_legs([place, place + heading * PROBE_M], 0.0, PROBE_M)
        findings, _ = survey(track, outlines_of(self._waters, hazards=()), by)
        extents, flows = findings["extent"].tolist(), findings["flow"].tolist()
        return {k: flows[k] for k in GRAVEST_FIRST if extents[k] > 0}

    def _has_lasted(self, kind: ChartViolation, spell: _Spell, time: float) -> bool:
        run = spell.place - spell.began_at
        extent_m = abs(starboard_of(spell.flow, run)) if kind is ChartViolation.ASKEW else abs(run)
        return bool(extent_m > self._allowed[kind] and time - spell.since >= SHORTEST_S)


def _heading_of(ship: Forecast) -> complex | None:
    """Her heading on the plane, if she gives one that a tide could account for."""
    target = ship.target
    if target.heading_deg is None or target.cog_deg is None:
        return None
    set_deg = signed_degrees(target.heading_deg - target.cog_deg)
    return turned(ship.course, set_deg) if abs(set_deg) <= WIDEST_SET_DEG else None


def _is_exempt(ship: Forecast, kind: ChartViolation) -> bool:
    """Rule 10(e)(ii), (k) and (l). A fishing boat at a trawling speed is taken to be fishing, whatever her status."""
    status, target = status_of(ship.target), ship.target
    trawling = is_fishing_vessel(target) and ship.speed <= FASTEST_FISHING
    has_reason = trawling or is_pilot_boat(target) or status in (Status.FISHING, Status.NOT_UNDER_COMMAND)
    return status is Status.RESTRICTED_MANOEUVRABILITY or (has_reason and kind in _WITH_REASON)


def _is_mended(spell: _Spell, time: float) -> bool:
    if spell.right_since is None:
        spell.right_since = time
    return not spell.raised or time - spell.right_since >= MENDED_S
