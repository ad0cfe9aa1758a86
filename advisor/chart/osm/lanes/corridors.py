"""Finds corridors: the water between the boundaries on either side of a lane's line.

Points along the line, called stations, look to port and to starboard for the nearest boundary. A run of stations that
see one on each side makes a corridor, whose sides are bridged where a junction opens. From each end of the run the two
boundaries are then followed as far as they go on together, so that a short arrow gives a whole lane.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from advisor.chart.osm.lanes.boundaries import PORT, STARBOARD, Boundaries, Sight
from advisor.chart.osm.lanes.cross_sections import BoundaryPair, cross_sections_ahead
from advisor.chart.pieces import points_of
from advisor.sea.geometry import Floats, Points, ahead_of, unit
from advisor.sea.units import NM

REACH_M = 5 * NM  # no boundary is looked for farther from a line: the widest lanes are about this wide
MOST_OFF_CENTRE = 5.0  # the farther boundary's distance over the nearer one's: past this, it is another lane's
WIDEST_MOUTH = 4.0  # in lane widths: a longer gap in a boundary ends the lane
MIN_STATIONS, MAX_STATIONS = 60, 1000  # on one line; between these, they stand a quarter of a half-width apart


@dataclass(frozen=True)
class Corridor:
    """A length of lane, as its middle line and its two sides. All three run with the flow."""

    middle: list[complex]
    port: list[complex]
    starboard: list[complex]
    half_width_m: float

    @classmethod
    def about(cls, line: BaseGeometry, half_width_m: float) -> "Corridor":
        """A corridor of even width, centred on a line that has no boundaries."""
        middle = points_of(line.simplify(0.05 * half_width_m))
        legs = np.diff(middle) / np.abs(np.diff(middle))
        before, after = np.concatenate([legs[:1], legs]), np.concatenate([legs, legs[-1:]])
        mitres = 1j * half_width_m * (before + after) / np.maximum(1 + (after / before).real, 0.5)
        return cls(list(middle), list(middle + mitres), list(middle - mitres), half_width_m)

    def reversed(self) -> "Corridor":
        """The same corridor, as if its flow ran the other way."""
        return Corridor(self.middle[::-1], self.starboard[::-1], self.port[::-1], self.half_width_m)


class _Sightings(NamedTuple):
    """What each station along a lane's line sees to port and to starboard."""

    along: Floats  # each station's distance from the start of the line
    stations: Points
    headings: Points
    port: Sight
    starboard: Sight
    bounded: NDArray[np.bool_]
    unseparated: NDArray[np.bool_]  # an opposing lane is nearer than any boundary

    @property
    def half_widths(self) -> Floats:
        return (self.port.distance + self.starboard.distance) / 2


def corridors_along(line: shapely.LineString, boundaries: Boundaries, lanes: Boundaries) -> list[Corridor]:
    """The corridors along a lane's line.

    `lanes` are the lines of all lanes, since a boundary beyond an opposing lane belongs to that lane.
    """
    beside, others = boundaries.near(line, REACH_M, but_for_crossing=line), lanes.near(line, REACH_M)
    sightings = _sightings(line, beside, others, MIN_STATIONS)
    if not sightings.bounded.any():
        return []
    stations = np.clip(
        4 * line.length / np.median(sightings.half_widths[sightings.bounded]), MIN_STATIONS, MAX_STATIONS
    )
    sightings = _sightings(line, beside, others, int(stations))
    bounded = np.flatnonzero(sightings.bounded)
    widths = 2 * sightings.half_widths[bounded]
    gaps = (np.diff(sightings.along[bounded]) > WIDEST_MOUTH * np.minimum(widths[1:], widths[:-1])) & (
        np.diff(bounded) > 1
    )
    runs = np.split(bounded, np.flatnonzero(gaps) + 1)
    return [_corridor(line, sightings, run, boundaries) for run in runs if len(run) > 2]


def is_two_way(line: shapely.LineString, boundaries: Boundaries, lanes: Boundaries) -> bool:
    """Whether, for much of a line's length, no boundary parts it from a line that runs the other way."""
    return bool(
        _sightings(line, boundaries.near(line, REACH_M), lanes.near(line, REACH_M), MIN_STATIONS).unseparated.mean()
        > 0.3
    )


def distance_beside(line: shapely.LineString, separation: Boundaries, lanes: Boundaries) -> float | None:
    """The distance from a line to the separation zone or line to port, if it has one for most of its length."""
    sightings = _sightings(line, separation.near(line, REACH_M), lanes.near(line, REACH_M), MIN_STATIONS)
    beside = sightings.port.abeam & ~sightings.unseparated & (sightings.port.distance < min(REACH_M / 2, line.length))
    return float(np.median(sightings.port.distance[beside])) if beside.mean() > 0.5 else None


def _sightings(line: shapely.LineString, boundaries: Boundaries, lanes: Boundaries, count: int) -> _Sightings:
    points, runs = points_of(line), _runs(line)
    along = (np.arange(count) + 0.5) * runs[-1] / count
    leg = np.searchsorted(runs, along) - 1
    headings = np.diff(points)[leg] / np.diff(runs)[leg]
    stations = points[leg] + headings * (along - runs[leg])
    port, starboard = (boundaries.sight(stations, headings, side) for side in (PORT, STARBOARD))
    unseparated = np.zeros(count, bool)
    for side, sight in ((PORT, port), (STARBOARD, starboard)):
        opposing = lanes.sight(stations, headings, side, opposing=True)
        unseparated |= opposing.abeam & (opposing.distance < sight.distance)
    nearer, farther = np.sort([port.distance, starboard.distance], axis=0)
    bounded = port.abeam & starboard.abeam & ~unseparated & (farther <= np.minimum(REACH_M, MOST_OFF_CENTRE * nearer))
    bounded &= ~boundaries.block(stations, port.foot) & ~boundaries.block(stations, starboard.foot)
    return _Sightings(along, stations, headings, port, starboard, bounded, unseparated)


def _runs(line: shapely.LineString) -> Floats:
    """The distance along a line to each of its vertices."""
    return np.concatenate([[0.0], np.abs(np.diff(points_of(line))).cumsum()])


def _corridor(
    line: shapely.LineString, sightings: _Sightings, run: NDArray[np.intp], boundaries: Boundaries
) -> Corridor:
    first, last, port, starboard = run[0], run[-1], sightings.port, sightings.starboard
    bends = points_of(line)[(sightings.along[first] < _runs(line)) & (_runs(line) < sightings.along[last])]
    corridor = Corridor(
        [sightings.stations[first], *bends, sightings.stations[last]],
        _side(sightings, port, run),
        _side(sightings, starboard, run),
        float(np.median(sightings.half_widths[run])),
    )
    ahead = {PORT: (port.start[last], port.end[last]), STARBOARD: (starboard.start[last], starboard.end[last])}
    astern = {PORT: (starboard.end[first], starboard.start[first]), STARBOARD: (port.end[first], port.start[first])}
    start, end = points_of(line)[[0, -1]]
    return _carried_on(_carried_on(corridor, ahead, boundaries, end).reversed(), astern, boundaries, start).reversed()


def _side(sightings: _Sightings, sight: Sight, run: NDArray[np.intp]) -> list[complex]:
    """One side of a corridor: each station's nearest point on the boundary, and the corners between those."""
    side = [sight.foot[run[0]]]
    for before, after in pairwise(run):
        if sight.end[before] != sight.end[after]:
            heading = sightings.headings[before] + sightings.headings[after]
            for corner in (sight.end[before], sight.start[after]):
                onto, onward = corner - side[-1], sight.foot[after] - corner
                no_detour = abs(onto) + abs(onward) <= 1.5 * abs(onto + onward)
                if no_detour and ahead_of(heading, onto) > 0 and ahead_of(heading, onward) >= 0:
                    side.append(corner)
        if ahead_of(sightings.headings[after], sight.foot[after] - side[-1]) > 0:
            side.append(sight.foot[after])
    return side


def _carried_on(corridor: Corridor, beside: BoundaryPair, boundaries: Boundaries, line_end: complex) -> Corridor:
    """A corridor extended ahead for as far as its two boundaries go on together.

    Its middle line keeps its place between them, so that an arrow drawn off the middle makes no false bend.
    """
    middle, port, starboard = list(corridor.middle), list(corridor.port), list(corridor.starboard)
    off_port, off_starboard = abs(port[-1] - middle[-1]), abs(starboard[-1] - middle[-1])
    heading, share = unit(middle[-1] - middle[-2]), off_port / (off_port + off_starboard)
    for section in cross_sections_ahead(boundaries, beside, {PORT: port[-1], STARBOARD: starboard[-1]}, line_end):
        step = section[PORT] + share * (section[STARBOARD] - section[PORT]) - middle[-1]
        if len(port) == len(corridor.port) and abs(step) < off_port + off_starboard:  # only the skew of the lane's end
            step = heading * ahead_of(heading, step)
        if ahead_of(heading, step) > 0:
            middle.append(middle[-1] + step)
            heading = unit(step)
        port.append(section[PORT])
        starboard.append(section[STARBOARD])
    return Corridor(middle, port, starboard, corridor.half_width_m)
