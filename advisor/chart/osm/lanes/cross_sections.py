"""Follows a lane's two boundaries from corner to corner, drawing a cross-section of the lane at each."""

from collections.abc import Iterator

from advisor.chart.osm.lanes.boundaries import PORT, STARBOARD, Boundaries, nearest_points
from advisor.sea.geometry import ahead_of, angle_between, starboard_of, unit

MOST_WIDENING = 1.6  # or narrowing, as a ratio from one section to the next: more is a junction opening
MAX_SECTIONS = 500  # ends the walk round a boundary that is a closed ring

CrossSection = dict[int, complex]  # by side, its end
BoundaryPair = dict[int, tuple[complex, complex]]  # by side, a boundary's start and end


def cross_sections_ahead(
    boundaries: Boundaries, beside: BoundaryPair, start: CrossSection, line_end: complex
) -> Iterator[CrossSection]:
    """The cross-sections ahead of one, the first being where the present two segments end.

    They stop where a boundary ends, the two part, or a third lies across the lane.
    """
    last = start
    for _ in range(MAX_SECTIONS):
        heading = unit(sum(unit(end - begin) for begin, end in beside.values()))
        width_m = _width(last, heading)
        section, onward = _next_section(boundaries, beside, heading, width_m, line_end)
        if last is not start and not width_m / MOST_WIDENING < _width(section, heading) < width_m * MOST_WIDENING:
            return
        across = boundaries.first_across(_middle(last), _middle(section) + 0.1 * width_m * heading)
        if across is not None and ahead_of(heading, _middle(section) - across) > 0.25 * width_m:
            section = {side: complex(nearest_points(across, *boundary)) for side, boundary in beside.items()}
        yield section
        came_round = last is not start and abs(_middle(section) - line_end) < abs(_middle(last) - line_end) / 2
        if across is not None or not onward or came_round:
            return
        last, beside = section, onward


def _next_section(
    boundaries: Boundaries, beside: BoundaryPair, heading: complex, width_m: float, line_end: complex
) -> tuple[CrossSection, BoundaryPair]:
    """The cross-section where the present segments end, and the two segments beyond it.

    It joins their ends if those are about opposite, and is otherwise square to the lane from the nearer end.
    """
    corners = {side: end for side, (_, end) in beside.items()}
    nearer = min(corners, key=lambda side: ahead_of(heading, corners[side]))
    square = corners | {-nearer: complex(nearest_points(corners[nearer], *beside[-nearer]))}
    skew_m = abs(ahead_of(heading, corners[PORT] - corners[STARBOARD]))
    sections = [corners, square] if skew_m <= max(width_m, _width(corners, heading)) else [square]
    line_ends = abs(line_end - _middle(sections[0])) < 0.5 * width_m
    choices = [(section, _onward(boundaries, beside, section, width_m, line_ends)) for section in sections]
    return next((choice for choice in choices if choice[1]), choices[0])


def _onward(
    boundaries: Boundaries, beside: BoundaryPair, section: CrossSection, width_m: float, line_ends: bool
) -> BoundaryPair:
    """The two segments beyond a cross-section; none unless they go on together.

    Where the mapper ended the lane's line, they must do so with almost no gap or splay.
    """
    gap_m, splay_deg = (10.0, 5.0) if line_ends else (0.4 * width_m, 25.0)
    onward = {}
    for side, (start, end) in beside.items():
        at_its_end = abs(end - section[side]) <= 1
        if not (
            boundary := boundaries.going_on_from(end, unit(end - start), side, gap_m)
            if at_its_end
            else (section[side], end)
        ):
            return {}
        onward[side] = boundary
    spans = [end - start for start, end in onward.values()]
    about_to_turn = not line_ends and min(map(abs, spans)) < width_m  # one boundary turns a little before the other
    return onward if abs(angle_between(*spans)) <= splay_deg * (2 if about_to_turn else 1) else {}


def _middle(section: CrossSection) -> complex:
    return (section[PORT] + section[STARBOARD]) / 2


def _width(section: CrossSection, heading: complex) -> float:
    return starboard_of(heading, section[STARBOARD] - section[PORT])
