"""Following a lane's two walls from corner to corner, as one climbs a ladder. A rung is a line across the lane."""

from collections.abc import Iterator

from advisor.chart.osm.walls import PORT, STARBOARD, Walls, feet
from advisor.sea.geometry import ahead_of, angle_between, starboard_of, unit

MOST_WIDENING = 1.6  # or narrowing, from one rung to the next
MAX_RUNGS = 500

Rung = dict[int, complex]  # by side, its end
Pair = dict[int, tuple[complex, complex]]  # by side, a wall's start and end


def rungs_ahead(walls: Walls, beside: Pair, start: Rung, line_end: complex) -> Iterator[Rung]:
    """Until one wall ends, the two part, or a third lies across. The first rung is where the present walls end."""
    last = start
    for _ in range(MAX_RUNGS):
        heading = unit(sum(unit(end - begin) for begin, end in beside.values()))
        width_m = _width(last, heading)
        rung, onward = _next_rung(walls, beside, heading, width_m, line_end)
        if last is not start and not width_m / MOST_WIDENING < _width(rung, heading) < width_m * MOST_WIDENING:
            return
        across = walls.first_across(_middle(last), _middle(rung) + 0.1 * width_m * heading)
        if across is not None and ahead_of(heading, _middle(rung) - across) > 0.25 * width_m:
            rung = {side: complex(feet(across, *wall)) for side, wall in beside.items()}
        yield rung
        came_round = last is not start and abs(_middle(rung) - line_end) < abs(_middle(last) - line_end) / 2
        if across is not None or not onward or came_round:
            return
        last, beside = rung, onward


def _next_rung(walls: Walls, beside: Pair, heading: complex, width_m: float, line_end: complex) -> tuple[Rung, Pair]:
    """From corner to corner if the two are about opposite, or else square from the nearer; and the walls beyond."""
    corners = {side: end for side, (_, end) in beside.items()}
    nearer = min(corners, key=lambda side: ahead_of(heading, corners[side]))
    square = corners | {-nearer: complex(feet(corners[nearer], *beside[-nearer]))}
    skew_m = abs(ahead_of(heading, corners[PORT] - corners[STARBOARD]))
    rungs = [corners, square] if skew_m <= max(width_m, _width(corners, heading)) else [square]
    line_ends = abs(line_end - _middle(rungs[0])) < 0.5 * width_m
    choices = [(rung, _onward(walls, beside, rung, width_m, line_ends)) for rung in rungs]
    return next((choice for choice in choices if choice[1]), choices[0])


def _onward(walls: Walls, beside: Pair, rung: Rung, width_m: float, line_ends: bool) -> Pair:
    """The walls beyond a rung, if they go on together. Where the mapper ended the line, they must do so plainly."""
    gap_m, splay_deg = (10.0, 5.0) if line_ends else (0.4 * width_m, 25.0)
    onward = {}
    for side, (start, end) in beside.items():
        at_its_end = abs(end - rung[side]) <= 1
        if not (wall := walls.going_on_from(end, unit(end - start), side, gap_m) if at_its_end else (rung[side], end)):
            return {}
        onward[side] = wall
    spans = [end - start for start, end in onward.values()]
    about_to_turn = not line_ends and min(map(abs, spans)) < width_m  # one wall turns a little before the other
    return onward if abs(angle_between(*spans)) <= splay_deg * (2 if about_to_turn else 1) else {}


def _middle(rung: Rung) -> complex:
    return (rung[PORT] + rung[STARBOARD]) / 2


def _width(rung: Rung, heading: complex) -> float:
    return starboard_of(heading, rung[STARBOARD] - rung[PORT])
