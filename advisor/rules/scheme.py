"""Checks one ship's track against the chart: Rule 10, and keeping off obstacles."""

import math
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from advisor.chart.outlines import (
    CLEARANCE,
    FRINGE,
    INSHORE,
    LANE,
    LINE,
    OBSTACLE,
    ZONE,
    Outlines,
    contains,
    misses,
    nearest_flow,
    next_edge,
    outlines_of,
)
from advisor.chart.waters import Waters
from advisor.sea.compiled import Record, Table, kernel, routine, table
from advisor.sea.geometry import Points, ahead_of, angle_between, starboard_of, unit
from advisor.sea.track import Track
from advisor.sea.units import CABLE

SMALL_ANGLE_DEG = 25.0  # Rule 10(b)(iii): joining, leaving or following a lane, on average over one stay in it
WITH_THE_FLOW_DEG = 61.0  # off a lane's flow: within this she is still using it, as in the largest usual evasive turn
LANE_SHARE = 0.9  # Rule 10(b)(i): of the distance that her route runs in lanes, she keeps this much
SAME_STAY_M = 40.0  # a narrower gap between two lanes does not end a stay
BESIDE_LINE_M = 20.0  # the lane on each side of a separation line is looked for this far along the track
TOUCH_M = 0.95 * CABLE  # what touching a separation line counts as: within a route's grace, but only just
ZONE_STEP_M = 150.0  # in a separation zone, the nearest lane is looked for this often


class ChartViolation(IntEnum):
    """A way in which a track can break Rule 10, or fail to keep off an obstacle."""

    AGROUND = 0
    NO_CLEARANCE = 1
    INSHORE_ZONE = 2
    SEPARATION_ZONE = 3  # in one, and not crossing at right angles
    SEPARATION_LINE = 4  # over one, and not at right angles
    WRONG_WAY = 5
    ASKEW = 6  # in a lane, and neither following it nor crossing at right angles
    OUT_OF_LANE = 7  # she uses the lanes less than her route does. `survey` cannot find this alone

    @property
    def rule(self) -> str | None:
        """The paragraph of Rule 10 that it breaks; None for an obstacle."""
        return _RULE_AND_WORDS[self][0]

    @property
    def words(self) -> str:
        """What the ship does, in words that follow her name."""
        return _RULE_AND_WORDS[self][1]


_RULE_AND_WORDS = {
    ChartViolation.AGROUND: (None, "runs into an obstacle"),
    ChartViolation.NO_CLEARANCE: (None, "passes an obstacle without the clearance"),
    ChartViolation.INSHORE_ZONE: ("10(d)", "passes through an inshore traffic zone"),
    ChartViolation.SEPARATION_ZONE: ("10(e)", "is in a separation zone and not crossing it at right angles"),
    ChartViolation.SEPARATION_LINE: ("10(e)", "crosses a separation line other than at right angles"),
    ChartViolation.WRONG_WAY: ("10(b)(i)", "goes against the flow of a traffic lane"),
    ChartViolation.ASKEW: ("10(c)", "neither follows a traffic lane nor crosses it at right angles"),
    ChartViolation.OUT_OF_LANE: ("10(b)", "leaves the traffic lane that her route follows"),
}
CHART_VIOLATIONS = len(ChartViolation)

# `extent` is in metres: along the track, but across the lane for ASKEW. `from_m` and `to_m` bound the first stretch.
FINDING = table(extent=float, from_m=float, to_m=float, flow=complex)


class Tolerance(NamedTuple):
    """How far a track may depart from the letter of Rule 10."""

    crossing_deg: float  # either side of a right angle to the flow
    small_angle_deg: float = SMALL_ANGLE_DEG  # off the flow, for joining, leaving or following a lane
    grace_m: float = CABLE  # a corner clipped for less than this is no breach

    def allowed(self) -> NDArray[np.float64]:
        """The extent of each kind of violation that is let pass, in metres."""
        allowed = np.full(CHART_VIOLATIONS, self.grace_m)
        allowed[[ChartViolation.AGROUND, ChartViolation.NO_CLEARANCE]] = 0
        allowed[ChartViolation.ASKEW] *= 2
        return allowed


@dataclass(frozen=True)
class TrackViolation:
    """A violation too large to let pass, with its extent and the first stretch of the track on which it happens."""

    kind: ChartViolation
    extent_m: float
    from_m: float  # along the track
    to_m: float
    flow: complex  # of the lane concerned; zero if there is none


def follows_a_lane(waters: Waters, position: complex, heading: complex, within_deg: float = SMALL_ANGLE_DEG) -> bool:
    """Whether a ship is in a lane, and heading with its flow."""
    outlines = outlines_of(waters, hazards=())
    return _heads_along_a_lane(*outlines, complex(position), complex(heading), within_deg)


@kernel
def _heads_along_a_lane(
    shapes: Table, nodes: Table, vertices: Points, position: complex, heading: complex, within_deg: float
) -> bool:
    outlines, least = Outlines(shapes, nodes, vertices), math.cos(math.radians(within_deg))
    along = False
    for shape in shapes:
        if shape["kind"] == LANE and not along and ahead_of(shape["flow"], heading) >= least:
            along = contains(outlines, shape, position)
    return along


@routine
def crosses_squarely(flow: complex, heading: complex, tolerance: Tolerance) -> bool:
    """Whether a heading is at right angles to a flow, within the tolerance: Rule 10(c). With no flow, any will do."""
    return flow == 0 or abs(abs(angle_between(flow, heading)) - 90) <= tolerance.crossing_deg


@routine
def _note(finding: Record, extent: float, from_m: float, to_m: float, flow: complex) -> None:
    """Add a stretch of track to a finding."""
    if finding["extent"] == 0:
        finding["from_m"], finding["to_m"], finding["flow"] = from_m, to_m, flow
    elif from_m <= finding["to_m"] + SAME_STAY_M:
        finding["to_m"] = to_m
    finding["extent"] += extent


@routine
def _note_line(finding: Record, extent: float, at_m: float, flow: complex) -> None:
    """Record a touch or a crossing of a separation line in a finding, if it is the worst so far."""
    if extent > finding["extent"]:
        finding["extent"], finding["from_m"], finding["to_m"], finding["flow"] = extent, at_m, at_m, flow


@routine
def _judge_stay(finding: Record, made_good: complex, from_m: float, to_m: float, flow: complex, by: Tolerance) -> None:
    """Record one stay in a lane if it neither follows nor crosses the lane, and is the worst so far.

    `made_good` is the distance along the flow + 1j * the distance across it.
    """
    across = abs(made_good.imag)
    askew = by.small_angle_deg < math.degrees(math.atan2(across, made_good.real)) < 90 - by.crossing_deg
    if askew and across > finding["extent"]:
        finding["extent"], finding["from_m"], finding["to_m"], finding["flow"] = across, from_m, to_m, flow


@routine
def _judge_zone(
    finding: Record, outlines: Outlines, start: complex, heading: complex, from_m: float, to_m: float, by: Tolerance
) -> None:
    """Record the parts of a straight stretch in a separation zone that are not square to the nearest lane."""
    steps = min(math.ceil((to_m - from_m) / ZONE_STEP_M), 8)
    step_m = (to_m - from_m) / steps
    for k in range(steps):
        flow = nearest_flow(outlines, start + heading * (k + 0.5) * step_m)
        if not crosses_squarely(flow, heading, by):
            _note(finding, step_m, from_m + k * step_m, from_m + (k + 1) * step_m, flow)


@routine
def _judge_line(
    finding: Record, outlines: Outlines, before: Record, after: Record, share: float, by: Tolerance
) -> None:
    """Record a crossing of a separation line that is not square to the lanes beside it.

    The lanes on its two sides may differ. Askew to just one of them is no more than a touch.
    """
    chord_m = max(after["run"] - before["run"], 1e-9)
    run_m = before["run"] + share * chord_m
    askew = 0
    for side in (-1, 1):
        there = share + side * BESIDE_LINE_M / chord_m
        heading = unit(before["heading"] + (after["heading"] - before["heading"]) * min(max(there, 0.0), 1.0))
        flow = nearest_flow(outlines, before["position"] + (after["position"] - before["position"]) * there)
        if not crosses_squarely(flow, heading, by):
            askew += 1
            _note_line(finding, askew * TOUCH_M, run_m, flow)


@routine
def _judge_areas(
    findings: Table,
    outlines: Outlines,
    cuts: Table,
    start: complex,
    heading: complex,
    from_m: float,
    to_m: float,
    by: Tolerance,
) -> complex:
    """Record the violations of a stretch that crosses no outline, and give the flow of its lane; zero if in none."""
    flow = 0j
    for k in range(len(outlines.shapes)):
        if cuts[k]["inside"]:
            shape = outlines.shapes[k]
            if shape["kind"] == LANE:
                if flow == 0 or ahead_of(shape["flow"], heading) > ahead_of(flow, heading):
                    flow = shape["flow"]
            elif shape["kind"] == ZONE:
                _judge_zone(findings[ChartViolation.SEPARATION_ZONE.value], outlines, start, heading, from_m, to_m, by)
            elif shape["kind"] == FRINGE:
                beside = nearest_flow(outlines, start)
                if not crosses_squarely(beside, heading, by):
                    _note_line(findings[ChartViolation.SEPARATION_LINE.value], TOUCH_M, from_m, beside)
            elif shape["kind"] == INSHORE:
                _note(findings[ChartViolation.INSHORE_ZONE.value], to_m - from_m, from_m, to_m, 0j)
            elif shape["kind"] == OBSTACLE:
                _note(findings[ChartViolation.AGROUND.value], to_m - from_m, from_m, to_m, 0j)
            elif shape["kind"] == CLEARANCE:
                _note(findings[ChartViolation.NO_CLEARANCE.value], to_m - from_m, from_m, to_m, 0j)
    return flow


@routine
def _is_inshore(outlines: Outlines, cuts: Table) -> bool:
    inshore = False
    for k in range(len(outlines.shapes)):
        inshore |= cuts[k]["inside"] and outlines.shapes[k]["kind"] == INSHORE
    return inshore


# For each shape: whether the ship is in it, and where on the present chord she next meets how many of its edges.
CUT = table(inside=bool, share=float, edges=int)


@routine
def survey_into(findings: Table, cuts: Table, fixes: Table, outlines: Outlines, by: Tolerance) -> float:
    """Follow a track across the chart, and write a finding for each ChartViolation. Gives the metres in lanes.

    This is `survey` for compiled code, which brings its own `findings`, and `cuts` to work in.
    """
    shapes = outlines.shapes
    for finding in findings:
        finding["extent"] = 0.0
    for k in range(len(shapes)):
        start = fixes[0]["position"]
        cuts[k]["inside"] = not misses(shapes[k], start, start) and contains(outlines, shapes[k], start)
    starts_inshore = _is_inshore(outlines, cuts)
    in_lanes_m, made_good, stay_from, stay_to, stay_flow = 0.0, 0j, 0.0, 0.0, 0j
    for n in range(1, len(fixes)):
        start, end = fixes[n - 1]["position"], fixes[n]["position"]
        run, chord, heading = fixes[n - 1]["run"], fixes[n]["run"] - fixes[n - 1]["run"], unit(end - start)
        done = -0.5  # before the chord's start, so that an edge right on it is met
        while done < 1:
            share = 1.0
            for k in range(len(shapes)):
                if done < 0 and misses(shapes[k], start, end):  # as most do: the call would cost more than the test
                    cuts[k]["share"], cuts[k]["edges"] = 1.0, 0
                elif done < 0 or cuts[k]["share"] <= done:
                    cuts[k]["share"], cuts[k]["edges"] = next_edge(outlines, shapes[k], start, end, done)
                share = min(share, cuts[k]["share"])
            from_m, to_m = run + max(done, 0.0) * chord, run + share * chord
            flow = 0j
            if to_m > from_m:
                flow = _judge_areas(
                    findings, outlines, cuts, start + heading * (from_m - run), heading, from_m, to_m, by
                )
            if flow != 0 and to_m - from_m > 0.5:  # less is a sliver, where two lanes' shared edge does not quite agree
                if from_m > stay_to + SAME_STAY_M or ahead_of(flow, stay_flow) < -0.5:
                    _judge_stay(findings[ChartViolation.ASKEW.value], made_good, stay_from, stay_to, stay_flow, by)
                    made_good, stay_from = 0j, from_m
                made_good += (to_m - from_m) * complex(ahead_of(flow, heading), starboard_of(flow, heading))
                stay_to, stay_flow, off_flow = to_m, flow, abs(angle_between(flow, heading))
                if off_flow <= WITH_THE_FLOW_DEG:
                    in_lanes_m += to_m - from_m
                elif off_flow > 90 + by.crossing_deg:
                    _note(findings[ChartViolation.WRONG_WAY.value], to_m - from_m, from_m, to_m, flow)
            for k in range(len(shapes)):
                if cuts[k]["share"] == share and cuts[k]["edges"] % 2:
                    if shapes[k]["kind"] != LINE:
                        cuts[k]["inside"] = not cuts[k]["inside"]
                        continue
                    _judge_line(
                        findings[ChartViolation.SEPARATION_LINE.value], outlines, fixes[n - 1], fixes[n], share, by
                    )
            done = share
    _judge_stay(findings[ChartViolation.ASKEW.value], made_good, stay_from, stay_to, stay_flow, by)
    if starts_inshore or _is_inshore(outlines, cuts):  # Rule 10(d)(ii): she is bound to or from a place within it
        findings[ChartViolation.INSHORE_ZONE.value]["extent"] = 0.0
    return in_lanes_m


@kernel
def _survey(
    findings: Table, fixes: Table, shapes: Table, nodes: Table, vertices: Points, by: tuple[float, float, float]
) -> float:
    return survey_into(findings, np.zeros(len(shapes), CUT), fixes, Outlines(shapes, nodes, vertices), Tolerance(*by))


def survey(track: Track, outlines: Outlines, by: Tolerance) -> tuple[Table, float]:
    """Measure a track against the chart: a finding for each ChartViolation, and the metres sailed along lanes."""
    findings, floats = np.zeros(CHART_VIOLATIONS, FINDING), (float(by[0]), float(by[1]), float(by[2]))
    return findings, _survey(findings, track.fixes, *outlines, floats)


def beyond(findings: Table, allowed: NDArray[np.float64]) -> list[TrackViolation]:
    """The breaches among a survey's findings: those whose extent is more than is allowed."""
    return [
        TrackViolation(ChartViolation(int(k)), *findings[k].tolist())
        for k in np.flatnonzero(findings["extent"] > allowed)
    ]


def chart_violations(track: Track, outlines: Outlines, by: Tolerance) -> list[TrackViolation]:
    """The breaches of Rule 10 and of obstacles along a track."""
    return beyond(survey(track, outlines, by)[0], by.allowed())
