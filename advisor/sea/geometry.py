"""Does the arithmetic of points and directions on the local plane.

A point is a complex number, metres east + 1j * metres north. A heading is such a number of length one. Angles are in
degrees, and positive to starboard.
"""

import math
from enum import IntFlag

import numpy as np
from numpy.typing import NDArray

from advisor.sea.compiled import routine

Points = NDArray[np.complex128]
Floats = NDArray[np.float64]


class Side(IntFlag):
    """A side of a ship, or both."""

    PORT = 1
    STARBOARD = 2
    EITHER = 3


@routine
def heading_of(course_deg: float) -> complex:
    """The heading of a course in degrees clockwise from the plane's north."""
    angle = math.radians(course_deg)
    return complex(math.sin(angle), math.cos(angle))


def course_of(direction: complex) -> float:
    """The course of a direction, in degrees clockwise from the plane's north, 0 to 360."""
    return math.degrees(math.atan2(direction.real, direction.imag)) % 360


@routine
def length(vector: complex) -> float:
    """The length of a vector. In compiled code this is several times quicker than abs()."""
    return math.sqrt(vector.real * vector.real + vector.imag * vector.imag)


@routine
def unit(vector: complex) -> complex:
    """The heading of a vector; north if it has no length."""
    size = length(vector)
    return vector * (1 / size) if size > 0 else 1j


@routine
def ahead_of(direction: complex, vector: complex) -> float:
    """The part of a vector that lies along a heading."""
    return direction.real * vector.real + direction.imag * vector.imag


@routine
def starboard_of(direction: complex, vector: complex) -> float:
    """The part of a vector that lies to starboard of a heading; negative is to port."""
    return direction.imag * vector.real - direction.real * vector.imag


@routine
def angle_between(before: complex, after: complex) -> float:
    """The turn from one direction to another, -180 to 180."""
    return math.degrees(math.atan2(starboard_of(before, after), ahead_of(before, after)))


@routine
def turned(direction: complex, angle_deg: float) -> complex:
    """A direction turned to starboard by an angle."""
    angle = math.radians(angle_deg)
    return direction * complex(math.cos(angle), -math.sin(angle))


@routine
def nearest_share(start: complex, end: complex, point: complex) -> float:
    """How far along a segment, 0 to 1, it comes nearest to a point."""
    span = end - start
    squared = ahead_of(span, span)
    return min(1.0, max(0.0, ahead_of(span, point - start) / squared)) if squared > 0 else 0.0


@routine
def distance_to_segment(start: complex, end: complex, point: complex) -> float:
    return length(start + (end - start) * nearest_share(start, end, point) - point)


@routine
def crossing_share(start: complex, end: complex, other_start: complex, other_end: complex) -> float:
    """How far along a segment, 0 to 1, another one crosses it; -1 if it does not.

    A point exactly on a line counts as to port of it, so a chain of segments through a vertex crosses once.
    """
    span, other_span = end - start, other_end - other_start
    if (starboard_of(span, other_start - start) > 0) == (starboard_of(span, other_end - start) > 0):
        return -1.0
    before, after = starboard_of(other_span, start - other_start), starboard_of(other_span, end - other_start)
    return before / (before - after) if (before > 0) != (after > 0) else -1.0


def as_pairs(points: Points) -> Floats:
    """Points as (east, north) rows, for shapely and matplotlib."""
    return np.stack([np.real(points), np.imag(points)], axis=-1)


def as_points(pairs: Floats) -> Points:
    """Points from (east, north) rows."""
    return np.asarray(pairs[..., 0] + 1j * pairs[..., 1], np.complex128)
