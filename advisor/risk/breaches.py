"""Breaches of Rule 10 under way: the wrong way in a lane, crossing askew, and running along a separation zone."""

from dataclasses import dataclass, replace

import shapely

from advisor.chart.model import Kind
from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.risk.contact import Contact
from advisor.risk.outlook import BreachUnderWay
from advisor.risk.particulars import status_of
from advisor.rules.scheme import SMALL_ANGLE_DEG, Offence, Tolerance, survey
from advisor.sea.geometry import angle_between, starboard_of, turned
from advisor.sea.ship import Status
from advisor.sea.track import Track
from advisor.sea.units import NM
from ingest.reckoning import signed_degrees

GRAVEST_FIRST = (Offence.WRONG_WAY, Offence.SEPARATION_ZONE, Offence.ASKEW)
BENEFIT_DEG = 3.0  # an alert is raised this far beyond the rule's angle, and lasts until she is within it
BENEFIT_M = 25.0  # and this far inside an edge, which the chart and her antenna both blur
SHORTEST_S = 20.0
MENDED_S = 30.0  # of reports that show her in the right
PROBE_M = 10.0
CORNER_RUNS_M, IN_LINE_DEG = [miles * NM for miles in (0.5, -0.5, 1, -1, 1.5, 2)], 15.0
WIDEST_SET_DEG = 45.0  # a heading farther from her course than this is a fault of her compass

_EXCUSED = {
    Status.FISHING: (Offence.SEPARATION_ZONE, Offence.ASKEW),  # Rule 10(e)(ii) and (i)
    Status.RESTRICTED_MANOEUVRABILITY: GRAVEST_FIRST,  # Rule 10(k) and (l)
    Status.NOT_UNDER_COMMAND: (
        Offence.SEPARATION_ZONE,
        Offence.ASKEW,
    ),  # she cannot help it, but others must know of her
}
_KEEPING_CLEAR = (Offence.SEPARATION_ZONE, Offence.ASKEW)  # Rule 10(a) and (e)(i)


@dataclass
class _Spell:
    """One ship at one offence."""

    breach: BreachUnderWay
    began_at: complex
    raised: bool = False
    right_since: float | None = None


class BreachWatch:
    def __init__(self, waters: Waters, crossing_tolerance_deg: float) -> None:
        self._waters = waters
        self._rule = Tolerance(crossing_tolerance_deg)
        self._lenient = Tolerance(crossing_tolerance_deg + BENEFIT_DEG, SMALL_ANGLE_DEG + BENEFIT_DEG)
        self._allowed = self._rule.allowed()
        parts = [*(lane.area for lane in waters.lanes), waters.area(Kind.SEPARATION_ZONE)]
        junctions = waters.area(Kind.PRECAUTIONARY_AREA)
        self._bound = shapely.union_all(parts).difference(junctions)
        self._well_within = shapely.union_all(shapely.buffer(parts, -BENEFIT_M))
        shapely.prepare([self._bound, self._well_within])
        self._spells: dict[int, dict[Offence, _Spell]] = {}

    def observe(self, contact: Contact, keeping_clear: bool) -> None:
        """Judge a new report. Nothing is raised or ended on dead reckoning."""
        spells = self._spells.pop(contact.mmsi, {})
        time, place = contact.target.fix_time, contact.position - contact.velocity * contact.target.age_s
        excused = _EXCUSED.get(status_of(contact.target), ())
        seen = {k: flow for k, flow in self._offences(contact, place, self._rule).items() if k not in excused}
        for offence, spell in list(spells.items()):
            if offence in seen:
                spell.breach, spell.right_since = replace(spell.breach, place=place, flow=seen[offence]), None
            elif _is_mended(spell, time):
                del spells[offence]
        if seen and shapely.contains_xy(self._well_within, place.real, place.imag):
            for offence in self._offences(contact, place, self._lenient).keys() & seen.keys():
                if not (keeping_clear and offence in _KEEPING_CLEAR):
                    breach = BreachUnderWay(contact.mmsi, offence, time, place, seen[offence])
                    spell = spells.setdefault(offence, _Spell(breach, place))
                    spell.raised |= self._has_lasted(spell, time)
        if spells:
            self._spells[contact.mmsi] = spells

    def forget(self, mmsi: int) -> None:
        self._spells.pop(mmsi, None)

    def under_way(self) -> dict[int, BreachUnderWay]:
        found: dict[int, BreachUnderWay] = {}
        for mmsi, spells in self._spells.items():
            for offence in GRAVEST_FIRST:
                if offence in spells and spells[offence].raised:
                    found.setdefault(mmsi, spells[offence].breach)
        return found

    def step_clock(self, seconds: float) -> None:
        for spells in self._spells.values():
            for spell in spells.values():
                spell.breach = replace(spell.breach, since=spell.breach.since + seconds)
                if spell.right_since is not None:
                    spell.right_since += seconds

    def _offences(self, contact: Contact, place: complex, by: Tolerance) -> dict[Offence, complex]:
        """What she is doing at this instant, each with the flow that it offends against."""
        if not contact.makes_way or not shapely.contains_xy(self._bound, place.real, place.imag):
            return {}
        if contact.reach and abs(contact.reach.offset(place)) < contact.reach.half_width / 2:
            return {}
        found = self._probe(place, contact.heading, by)
        if Offence.ASKEW in found and self._cuts_a_corner(place, contact.heading):
            del found[Offence.ASKEW]
        heading_deg, cog_deg = contact.target.heading_deg, contact.target.cog_deg
        if found and heading_deg is not None and cog_deg is not None:
            # Rule 10(c) asks for a heading at right angles, wherever the tide then sets her.
            as_headed = self._probe(place, turned(contact.heading, signed_degrees(heading_deg - cog_deg)), by)
            if not as_headed and abs(signed_degrees(heading_deg - cog_deg)) <= WIDEST_SET_DEG:
                return {}
        return found

    def _cuts_a_corner(self, place: complex, heading: complex) -> bool:
        """She is in line with a lane just ahead or astern, as in rounding a bend or leaving a roundabout."""
        lanes = (self._waters.lane_at(place + heading * run_m, heading) for run_m in CORNER_RUNS_M)
        return any(lane and abs(angle_between(lane.flow, heading)) <= IN_LINE_DEG for lane in lanes)

    def _probe(self, place: complex, heading: complex, by: Tolerance) -> dict[Offence, complex]:
        track = Track.through([0.0, 1.0], [place, place + heading * PROBE_M])
        findings, _ = survey(track, outlines_of(self._waters), by)
        return {k: complex(findings[k]["flow"]) for k in GRAVEST_FIRST if findings[k]["extent"] > 0}

    def _has_lasted(self, spell: _Spell, time: float) -> bool:
        breach = spell.breach
        run = breach.place - spell.began_at
        extent_m = abs(starboard_of(breach.flow, run)) if breach.offence is Offence.ASKEW else abs(run)
        return bool(extent_m > self._allowed[breach.offence] and time - breach.since >= SHORTEST_S)


def _is_mended(spell: _Spell, time: float) -> bool:
    if spell.right_since is None:
        spell.right_since = time
    return not spell.raised or time - spell.right_since >= MENDED_S
