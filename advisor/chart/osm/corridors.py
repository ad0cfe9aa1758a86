"""The water between the walls on either hand of a lane's line.

Stations along the line look to port and to starboard for the nearest wall. A run of stations that see one on each side
makes a corridor, whose banks are those walls, bridged where a junction opens. From each end of the run the two walls
are then followed as far as they go on together, so that a short arrow gives a whole lane.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from advisor.chart.osm.walls import PORT, STARBOARD, Sight, Walls, feet
from advisor.chart.pieces import points_of
from advisor.sea.geometry import Floats, Points, ahead_of, unit
from advisor.sea.units import NM

REACH_M = 5 * NM  # no wall is looked for further from the line
MOST_OFF_CENTRE = 5.0  # the farther wall's distance over the nearer one's
WIDEST_MOUTH = 4.0  # in lane widths: a longer gap in a wall ends the lane
MOST_WIDENING = 1.6  # of a lane that is followed beyond its line, from one wall to the next
MAX_STATIONS = 1000
MAX_WALLS_FOLLOWED = 500

Wall = tuple[complex, complex]


@dataclass(frozen=True)
class Corridor:
    """All three lines run with the flow."""

    middle: list[complex]
    port: list[complex]
    starboard: list[complex]
    half_width_m: float

    def reversed(self) -> "Corridor":
        return Corridor(self.middle[::-1], self.starboard[::-1], self.port[::-1], self.half_width_m)


class _Survey(NamedTuple):
    along: Floats  # each station's distance from the start of the line
    stations: Points
    headings: Points
    port: Sight
    starboard: Sight
    walled: NDArray[np.bool_]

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


def _survey(line: shapely.LineString, walls: Walls, lanes: Walls, count: int) -> _Survey:
    points, runs = points_of(line), _runs(line)
    along = (np.arange(count) + 0.5) * runs[-1] / count
    leg = np.searchsorted(runs, along) - 1
    headings = np.diff(points)[leg] / np.diff(runs)[leg]
    stations = points[leg] + headings * (along - runs[leg])
    sights, walled = [], np.ones(count, bool)
    for side in (PORT, STARBOARD):
        sight, opposing = walls.sight(stations, headings, side), lanes.sight(stations, headings, side, opposing=True)
        walled &= sight.abeam & (sight.distance <= REACH_M) & ~(opposing.abeam & (opposing.distance < sight.distance))
        sights.append(sight)
    port, starboard = sights
    walled &= np.maximum(port.distance, starboard.distance) <= MOST_OFF_CENTRE * np.minimum(
        port.distance, starboard.distance
    )
    return _Survey(along, stations, headings, port, starboard, walled)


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
    ahead = (port.start[last], port.end[last]), (starboard.start[last], starboard.end[last])
    astern = (starboard.end[first], starboard.start[first]), (port.end[first], port.start[first])
    return _carried_on(_carried_on(corridor, *ahead, walls).reversed(), *astern, walls).reversed()


def _bank(survey: _Survey, sight: Sight, run: NDArray[np.intp]) -> list[complex]:
    """The feet of the stations on their walls, and the corners that lie between one foot and the next."""
    bank = [sight.foot[run[0]]]
    for before, after in zip(run, run[1:], strict=False):
        if sight.end[before] != sight.end[after]:
            heading = survey.headings[before] + survey.headings[after]
            for corner in (sight.end[before], sight.start[after]):
                if ahead_of(heading, corner - bank[-1]) > 0 and ahead_of(heading, sight.foot[after] - corner) >= 0:
                    bank.append(corner)
        if ahead_of(survey.headings[after], sight.foot[after] - bank[-1]) > 0:
            bank.append(sight.foot[after])
    return bank


def _carried_on(corridor: Corridor, port: Wall, starboard: Wall, walls: Walls) -> Corridor:
    """Follow both walls from corner to corner, until one ends, they part, or a wall lies across."""
    middle, banks = list(corridor.middle), {PORT: list(corridor.port), STARBOARD: list(corridor.starboard)}
    beside = {PORT: port, STARBOARD: starboard}
    off_port, off_starboard = (abs(banks[side][-1] - middle[-1]) for side in banks)
    share, width_m = off_port / (off_port + off_starboard), off_port + off_starboard
    for step in range(MAX_WALLS_FOLLOWED):
        heading = unit(sum(unit(end - start) for start, end in beside.values()))
        rung = _next_rung(beside, heading, width_m)
        reached = rung[PORT] + share * (rung[STARBOARD] - rung[PORT])
        if step and not 1 / MOST_WIDENING < _width(rung, heading) / width_m < MOST_WIDENING:
            break
        across = walls.first_across(middle[-1], reached + heading * 0.1 * width_m)
        if across is not None and ahead_of(heading, reached - across) > 0.25 * width_m:
            reached, rung = across, {side: complex(feet(across, *beside[side])) for side in beside}
        if ahead_of(heading, reached - middle[-1]) > 0:
            middle.append(reached)
        for side in banks:
            banks[side].append(rung[side])
        width_m = _width(rung, heading)
        onward = {side: _onward(walls, beside[side], rung[side], side, width_m) for side in beside}
        beside = {side: wall for side, wall in onward.items() if wall}
        if across is not None or len(beside) < 2 or width_m < 1 or abs(middle[0] - reached) < 0.1 * width_m < step:
            break
    return Corridor(middle, banks[PORT], banks[STARBOARD], corridor.half_width_m)


def _next_rung(beside: dict[int, Wall], heading: complex, width_m: float) -> dict[int, complex]:
    """Across the lane at the next corner: to a corner of the other wall if one is about opposite, or else square."""
    ends = {side: end for side, (_, end) in beside.items()}
    nearer = min(ends, key=lambda side: ahead_of(heading, ends[side]))
    if abs(ahead_of(heading, ends[PORT] - ends[STARBOARD])) > max(width_m, _width(ends, heading)):
        ends[-nearer] = complex(feet(ends[nearer], *beside[-nearer]))
    return ends


def _width(rung: dict[int, complex], heading: complex) -> float:
    return ((rung[PORT] - rung[STARBOARD]) / heading).imag


def _onward(walls: Walls, wall: Wall, reached: complex, side: int, width_m: float) -> Wall | None:
    start, end = wall
    return (
        (reached, end) if abs(end - reached) > 1 else walls.going_on_from(end, unit(end - start), side, 0.3 * width_m)
    )
