"""Breaches of Rule 10 under way: the wrong way in a lane, crossing askew, and running along a separation zone."""

from collections.abc import Set
from dataclasses import dataclass

import shapely

from advisor.alerts.alert import Alert
from advisor.chart.model import Hazard, Kind, PlaceKind
from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.messages.words import degrees
from advisor.prediction.forecast import Forecast, FutureKind
from advisor.prediction.particulars import FASTEST_FISHING, is_pilot_boat, status_of
from advisor.rules.scheme import SMALL_ANGLE_DEG, Offence, Tolerance, survey
from advisor.sea.geometry import angle_between, starboard_of
from advisor.sea.ship import Status
from advisor.sea.track import Track
from advisor.sea.units import NM
from ingest.particulars import FISHING_TYPES

GRAVEST_FIRST = (Offence.WRONG_WAY, Offence.SEPARATION_ZONE, Offence.ASKEW)
BENEFIT_DEG = 3.0  # an alert is raised this far beyond the rule's angle, and lasts until she is within it
BENEFIT_M = 25.0  # and this far inside an edge, which the chart and her antenna both blur
SHORTEST_S = 20.0
MENDED_S = 30.0  # of reports that show her in the right
PROBE_M = 10.0
CORNER_RUNS_M, IN_LINE_DEG = [miles * NM for miles in (0.5, -0.5, 1, -1, 1.5, 2)], 15.0
ACROSS_DEG = 135.0  # farther off the flow than this, she is not crossing the lane but going against it
PORT_WITHIN_M = (
    5 * NM
)  # a ship whose course leads to the shore or an inshore zone within this is taken for port traffic
BEYOND_LANE_M = 4 * NM  # and so is one that has no other lane this far ahead of her, or astern

KINDS = {offence: offence.name.lower() for offence in GRAVEST_FIRST}
_WORDS = {
    Offence.WRONG_WAY: "You are proceeding against the direction of traffic flow in a traffic lane",
    Offence.ASKEW: "You are neither following the traffic lane nor crossing it at right angles",
    Offence.SEPARATION_ZONE: "You are proceeding along a separation zone",
}
_WITH_REASON = (Offence.SEPARATION_ZONE, Offence.ASKEW)  # for fishing, keeping clear, or being unable to help it


@dataclass
class _Spell:
    """One ship at one offence."""

    since: float
    began_at: complex
    place: complex  # where she was last seen doing it
    flow: complex  # of the lane concerned; zero if there is none
    raised: bool = False
    right_since: float | None = None


class Rule10Watch:
    def __init__(self, waters: Waters, crossing_tolerance_deg: float) -> None:
        self._waters = waters
        self._rule = Tolerance(crossing_tolerance_deg)
        self._lenient = Tolerance(crossing_tolerance_deg + BENEFIT_DEG, SMALL_ANGLE_DEG + BENEFIT_DEG)
        self._allowed = self._rule.allowed()
        parts = [*(lane.area for lane in waters.lanes), waters.area(Kind.SEPARATION_ZONE)]
        unsure = [waters.area(Kind.PRECAUTIONARY_AREA), *(lane.area for lane in waters.lanes if lane.flow_in_doubt)]
        self._bound = shapely.union_all(parts).difference(shapely.union_all(unsure))
        self._well_within = shapely.union_all(shapely.buffer(parts, -BENEFIT_M))
        shapely.prepare([self._bound, self._well_within])
        self._spells: dict[int, dict[Offence, _Spell]] = {}  # by key

    @property
    def suspects(self) -> Set[int]:
        return self._spells.keys()

    def observe(self, ship: Forecast, keeping_clear: bool) -> Alert | None:
        """Judge her newest report, and give her gravest breach. Nothing is raised or ended on dead reckoning."""
        spells = self._spells.pop(ship.key, {})
        if ship.target.doubt or not self._waters.lanes:
            return None
        time, place = ship.reported, ship.position
        seen = {
            offence: flow
            for offence, flow in self._offences(ship, self._rule).items()
            if not _is_excused(ship, offence)
        }
        for offence, spell in list(spells.items()):
            if offence in seen:
                spell.place, spell.flow, spell.right_since = place, seen[offence], None
            elif _is_mended(spell, time):
                del spells[offence]
        if seen and shapely.contains_xy(self._well_within, place.real, place.imag):
            for offence in self._offences(ship, self._lenient).keys() & seen.keys():
                if not (keeping_clear and offence in _WITH_REASON) and not self._is_port_traffic(ship, seen[offence]):
                    spell = spells.setdefault(offence, _Spell(time, place, place, seen[offence]))
                    spell.raised |= self._has_lasted(offence, spell, time)
        if spells:
            self._spells[ship.key] = spells
        raised = [offence for offence in GRAVEST_FIRST if offence in spells and spells[offence].raised]
        return self._alert(ship, raised[0], spells[raised[0]]) if raised else None

    def forget(self, key: int) -> None:
        self._spells.pop(key, None)

    def _alert(self, ship: Forecast, offence: Offence, spell: _Spell) -> Alert:
        plane, target = self._waters.plane, ship.target
        text = f"WARNING. You are not complying with traffic regulations. {_WORDS[offence]} (Rule {offence.rule})."
        if spell.flow:
            text += f" The direction of traffic flow is {degrees(plane.true_course(spell.place, spell.flow))}."
        level = Level.WARNING if offence is Offence.WRONG_WAY else Level.CAUTION
        return Alert(
            target.mmsi, target.name, KINDS[offence], level, text, *plane.lat_lon(spell.place), (offence.rule or "10",)
        )

    def _offences(self, ship: Forecast, by: Tolerance) -> dict[Offence, complex]:
        """What she is doing at this instant, each with the flow that it offends against."""
        place = ship.position
        if not ship.makes_way or ship.likeliest.kind is FutureKind.LANE:
            return {}
        if not shapely.contains_xy(self._bound, place.real, place.imag):
            return {}
        found = self._probe(place, ship.course, by)
        if Offence.ASKEW in found and self._cuts_a_corner(place, ship.course):
            del found[Offence.ASKEW]
        # Rule 10(c) asks for a heading at right angles, wherever the tide then sets her.
        return {} if found and ship.heading and not self._probe(place, ship.heading, by) else found

    def _cuts_a_corner(self, place: complex, course: complex) -> bool:
        """She is in line with a lane just ahead or astern, as in rounding a bend or leaving a roundabout."""
        lanes = (self._waters.lane_at(place + course * run_m, course) for run_m in CORNER_RUNS_M)
        return any(lane and abs(angle_between(lane.flow, course)) <= IN_LINE_DEG for lane in lanes)

    def _is_port_traffic(self, ship: Forecast, flow: complex) -> bool:
        """AIS does not show which port she is for. So any ship is excused that heads across the flow for the shore or
        from it, or that leaves or joins the scheme by the side of a lane."""
        if not flow or not SMALL_ANGLE_DEG < abs(angle_between(flow, ship.course)) < ACROSS_DEG:
            return False
        place, waters = ship.position, self._waters
        shore = shapely.linestrings(
            [(end.real, end.imag) for end in (place - ship.course * PORT_WITHIN_M, place + ship.course * PORT_WITHIN_M)]
        )
        if waters.obstacles([Hazard.LAND]).intersects(shore) or waters.area(PlaceKind.HARBOUR).intersects(shore):
            return True
        runs_m = (BEYOND_LANE_M * k / 16 for k in range(-16, 17))
        lanes = (waters.lane_at(place + ship.course * run_m, ship.course) for run_m in runs_m)
        opposed = [abs(angle_between(lane.flow, flow)) > 90 for lane in lanes if lane]
        return not any(opposed) or (ship.motion.tracked_s > 0 and self._came_along(ship, flow))

    def _came_along(self, ship: Forecast, flow: complex) -> bool:
        """She was following this lane a few minutes ago, and is now leaving it on the side away from the other."""
        first, plane = ship.target.history[0], self._waters.plane
        if (
            first.cog_deg is None
            or abs(angle_between(flow, plane.heading(first.lat, first.lon, first.cog_deg))) > SMALL_ANGLE_DEG
        ):
            return False
        ahead = (
            self._waters.lane_at(ship.position + ship.course * BEYOND_LANE_M * k / 16, ship.course) for k in range(17)
        )
        return not any(lane and abs(angle_between(lane.flow, flow)) > 90 for lane in ahead)

    def _probe(self, place: complex, heading: complex, by: Tolerance) -> dict[Offence, complex]:
        track = Track.through([0.0, 1.0], [place, place + heading * PROBE_M])
        findings, _ = survey(track, outlines_of(self._waters), by)
        return {k: complex(findings[k]["flow"]) for k in GRAVEST_FIRST if findings[k]["extent"] > 0}

    def _has_lasted(self, offence: Offence, spell: _Spell, time: float) -> bool:
        run = spell.place - spell.began_at
        extent_m = abs(starboard_of(spell.flow, run)) if offence is Offence.ASKEW else abs(run)
        return bool(extent_m > self._allowed[offence] and time - spell.since >= SHORTEST_S)


def _is_excused(ship: Forecast, offence: Offence) -> bool:
    """Rule 10(e)(ii), (k) and (l). A fishing boat at a trawling speed is taken to be fishing, whatever her status."""
    status, target = status_of(ship.target), ship.target
    trawling = target.ship_type in FISHING_TYPES and ship.speed <= FASTEST_FISHING
    has_reason = trawling or is_pilot_boat(target) or status in (Status.FISHING, Status.NOT_UNDER_COMMAND)
    return status is Status.RESTRICTED_MANOEUVRABILITY or (has_reason and offence in _WITH_REASON)


def _is_mended(spell: _Spell, time: float) -> bool:
    if spell.right_since is None:
        spell.right_since = time
    return not spell.raised or time - spell.right_since >= MENDED_S
