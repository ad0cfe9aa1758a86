"""The water between the walls on either hand of a lane's line.

Stations along the line look to port and to starboard for the nearest wall. A run of stations that see one on each side
makes a corridor, whose banks are those walls, bridged where a junction opens. From each end of the run the two walls
are then followed as far as they go on together, so that a short arrow gives a whole lane.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from advisor.chart.osm.rungs import Pair, rungs_ahead
from advisor.chart.osm.walls import PORT, STARBOARD, Sight, Walls
from advisor.chart.pieces import points_of
from advisor.sea.geometry import Floats, Points, ahead_of, unit
from advisor.sea.units import NM

REACH_M = 5 * NM  # no wall is looked for further from the line
MOST_OFF_CENTRE = 5.0  # the farther wall's distance over the nearer one's
WIDEST_MOUTH = 4.0  # in lane widths: a longer gap in a wall ends the lane
MAX_STATIONS = 1000


@dataclass(frozen=True)
class Corridor:
    """All three lines run with the flow."""

    middle: list[complex]
    port: list[complex]
    starboard: list[complex]
    half_width_m: float

    @classmethod
    def about(cls, line: BaseGeometry, half_width_m: float) -> "Corridor":
        """For a line that has no walls to go by."""
        middle = points_of(line.simplify(0.05 * half_width_m))
        legs = np.diff(middle) / np.abs(np.diff(middle))
        before, after = np.concatenate([legs[:1], legs]), np.concatenate([legs, legs[-1:]])
        mitres = 1j * half_width_m * (before + after) / np.maximum(1 + (after / before).real, 0.5)
        return cls(list(middle), list(middle + mitres), list(middle - mitres), half_width_m)

    def reversed(self) -> "Corridor":
        return Corridor(self.middle[::-1], self.starboard[::-1], self.port[::-1], self.half_width_m)


class _Survey(NamedTuple):
    along: Floats  # each station's distance from the start of the line
    stations: Points
    headings: Points
    port: Sight
    starboard: Sight
    walled: NDArray[np.bool_]
    unparted: NDArray[np.bool_]  # an opposing lane is nearer than any wall

    @property
    def half_widths(self) -> Floats:
        return (self.port.distance + self.starboard.distance) / 2


def corridors_along(line: shapely.LineString, walls: Walls, lanes: Walls) -> list[Corridor]:
    """`lanes` are the lines of all lanes: a wall beyond an opposing lane is that lane's, not this one's."""
    beside, others = walls.near(line, REACH_M, but_for_crossing=line), lanes.near(line, REACH_M)
    survey = _survey(line, beside, others, 60)
    if not survey.walled.any():
        return []
    stations = np.clip(4 * line.length / np.median(survey.half_widths[survey.walled]), 60, MAX_STATIONS)
    survey = _survey(line, beside, others, int(stations))
    walled = np.flatnonzero(survey.walled)
    widths = 2 * survey.half_widths[walled]
    gaps = (np.diff(survey.along[walled]) > WIDEST_MOUTH * np.minimum(widths[1:], widths[:-1])) & (np.diff(walled) > 1)
    runs = np.split(walled, np.flatnonzero(gaps) + 1)
    return [_corridor(line, survey, run, walls) for run in runs if len(run) > 2]


def is_two_way(line: shapely.LineString, walls: Walls, lanes: Walls) -> bool:
    """For much of its length, nothing parts it from a line that runs the other way."""
    return bool(_survey(line, walls.near(line, REACH_M), lanes.near(line, REACH_M), 60).unparted.mean() > 0.3)


def distance_beside(line: shapely.LineString, separation: Walls, lanes: Walls) -> float | None:
    """How far off a line has a separation zone or line to port, if it has one for most of its length."""
    survey = _survey(line, separation.near(line, REACH_M), lanes.near(line, REACH_M), 60)
    beside = survey.port.abeam & ~survey.unparted & (survey.port.distance < min(REACH_M / 2, line.length))
    return float(np.median(survey.port.distance[beside])) if beside.mean() > 0.5 else None


def _survey(line: shapely.LineString, walls: Walls, lanes: Walls, count: int) -> _Survey:
    points, runs = points_of(line), _runs(line)
    along = (np.arange(count) + 0.5) * runs[-1] / count
    leg = np.searchsorted(runs, along) - 1
    headings = np.diff(points)[leg] / np.diff(runs)[leg]
    stations = points[leg] + headings * (along - runs[leg])
    port, starboard = (walls.sight(stations, headings, side) for side in (PORT, STARBOARD))
    unparted = np.zeros(count, bool)
    for side, sight in ((PORT, port), (STARBOARD, starboard)):
        opposing = lanes.sight(stations, headings, side, opposing=True)
        unparted |= opposing.abeam & (opposing.distance < sight.distance)
    nearer, farther = np.sort([port.distance, starboard.distance], axis=0)
    walled = port.abeam & starboard.abeam & ~unparted & (farther <= np.minimum(REACH_M, MOST_OFF_CENTRE * nearer))
    walled &= ~walls.hide(stations, port.foot) & ~walls.hide(stations, starboard.foot)
    return _Survey(along, stations, headings, port, starboard, walled, unparted)


def _runs(line: shapely.LineString) -> Floats:
    return np.concatenate([[0.0], np.abs(np.diff(points_of(line))).cumsum()])


def _corridor(line: shapely.LineString, survey: _Survey, run: NDArray[np.intp], walls: Walls) -> Corridor:
    first, last, port, starboard = run[0], run[-1], survey.port, survey.starboard
    bends = points_of(line)[(survey.along[first] < _runs(line)) & (_runs(line) < survey.along[last])]
    corridor = Corridor(
        [survey.stations[first], *bends, survey.stations[last]],
        _bank(survey, port, run),
        _bank(survey, starboard, run),
        float(np.median(survey.half_widths[run])),
    )
    ahead = {PORT: (port.start[last], port.end[last]), STARBOARD: (starboard.start[last], starboard.end[last])}
    astern = {PORT: (starboard.end[first], starboard.start[first]), STARBOARD: (port.end[first], port.start[first])}
    start, end = points_of(line)[[0, -1]]
    return _carried_on(_carried_on(corridor, ahead, walls, end).reversed(), astern, walls, start).reversed()


def _bank(survey: _Survey, sight: Sight, run: NDArray[np.intp]) -> list[complex]:
    """The feet of the stations on their walls, and the corners that lie between one foot and the next."""
    bank = [sight.foot[run[0]]]
    for before, after in pairwise(run):
        if sight.end[before] != sight.end[after]:
            heading = survey.headings[before] + survey.headings[after]
            for corner in (sight.end[before], sight.start[after]):
                onto, onward = corner - bank[-1], sight.foot[after] - corner
                no_detour = abs(onto) + abs(onward) <= 1.5 * abs(onto + onward)
                if no_detour and ahead_of(heading, onto) > 0 and ahead_of(heading, onward) >= 0:
                    bank.append(corner)
        if ahead_of(survey.headings[after], sight.foot[after] - bank[-1]) > 0:
            bank.append(sight.foot[after])
    return bank


def _carried_on(corridor: Corridor, beside: Pair, walls: Walls, line_end: complex) -> Corridor:
    """The line keeps its place between the walls, so that an arrow off the middle makes no false bend."""
    middle, port, starboard = list(corridor.middle), list(corridor.port), list(corridor.starboard)
    off_port, off_starboard = abs(port[-1] - middle[-1]), abs(starboard[-1] - middle[-1])
    heading, share = unit(middle[-1] - middle[-2]), off_port / (off_port + off_starboard)
    for rung in rungs_ahead(walls, beside, {PORT: port[-1], STARBOARD: starboard[-1]}, line_end):
        step = rung[PORT] + share * (rung[STARBOARD] - rung[PORT]) - middle[-1]
        if len(port) == len(corridor.port) and abs(step) < off_port + off_starboard:  # only the skew of the lane's end
            step = heading * ahead_of(heading, step)
        if ahead_of(heading, step) > 0:
            middle.append(middle[-1] + step)
            heading = unit(step)
        port.append(rung[PORT])
        starboard.append(rung[STARBOARD])
    return Corridor(middle, port, starboard, corridor.half_width_m)
