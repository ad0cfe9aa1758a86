"""Measures how close two ships come, in metres and in domains.

The approach factor is the scale at which either ship's domain touches the other ship: under 1, it is violated.
"""

import math
from typing import NamedTuple

from advisor.sea.compiled import Table, kernel, routine
from advisor.sea.domain import Domain
from advisor.sea.geometry import ahead_of, length, nearest_share, starboard_of, unit
from advisor.sea.track import Track


class Approach(NamedTuple):
    """How two ships pass: their least approach factor, and their closest point of approach (CPA)."""

    factor: float  # the least approach factor
    factor_s: float  # when it is least
    entry_s: float  # when it first falls below the scale asked about; infinite if never
    inside_s: float  # how long it stays below that scale
    distance_m: float  # at the closest point of approach
    distance_s: float  # when that is
    to_starboard_m: float  # how far to starboard of the first ship the second is then; negative is to port
    from_starboard_m: float  # and the first to starboard of the second


@routine
def _in_frame(domain: Domain, heading: complex, offset: complex) -> complex:
    """An offset from a ship, in a frame in which her domain is a circle of radius 1."""
    ahead = 2 * ahead_of(heading, offset) / (domain.ahead + domain.astern)
    return complex(ahead, 2 * starboard_of(heading, offset) / (domain.port + domain.starboard))


@routine
def _centre(domain: Domain) -> complex:
    """The centre of a domain, in the frame in which it is a circle of radius 1."""
    ahead = (domain.ahead - domain.astern) / (domain.ahead + domain.astern)
    return complex(ahead, (domain.starboard - domain.port) / (domain.port + domain.starboard))


@routine
def _scale(centre: complex, point: complex) -> float:
    """The scale at which a domain touches a point, in that frame. It solves |point - scale * centre| = scale."""
    along, rest = ahead_of(centre, point), 1 - ahead_of(centre, centre)
    return (math.sqrt(along**2 + rest * ahead_of(point, point)) - along) / rest


@routine
def _least_scale(centre: complex, start: complex, end: complex) -> tuple[float, float]:
    """The least scale that touches a segment, and how far along the segment."""
    normal = unit(end - start) * 1j
    if ahead_of(normal, start) < 0:
        normal = -normal
    tangent = ahead_of(normal, start) / (1 + ahead_of(normal, centre))
    share = nearest_share(start, end, tangent * (centre + normal))
    return _scale(centre, start + (end - start) * share), share


@routine
def _stay_inside(centre: complex, scale: float, start: complex, end: complex) -> tuple[float, float]:
    """The shares of a segment between which it is inside the scaled domain, given that somewhere it is."""
    span, offset = end - start, start - scale * centre
    squared, along = ahead_of(span, span), ahead_of(span, offset)
    if squared < 1e-18:
        return 0.0, 1.0
    root = math.sqrt(max(0.0, along**2 - squared * (ahead_of(offset, offset) - scale**2)))
    return max(0.0, (-along - root) / squared), min(1.0, (-along + root) / squared)


@routine
def _part_way(fixes: Table, k: int, time: float) -> tuple[complex, complex]:
    """Position and heading at a time between fix k and the one before it."""
    before, after = fixes[k - 1], fixes[k]
    share = (time - before["time"]) / max(after["time"] - before["time"], 1e-9)
    position = before["position"] + (after["position"] - before["position"]) * share
    return position, before["heading"] + (after["heading"] - before["heading"]) * share


@routine
def _fix_after(fixes: Table, time: float) -> int:
    """The index of the fix that ends the stretch in which a time falls."""
    k = 1
    while k < len(fixes) - 1 and fixes[k]["time"] < time:
        k += 1
    return k


@routine
def motion_at(fixes: Table, time: float) -> tuple[complex, complex]:
    """A ship's position and heading at a time."""
    return _part_way(fixes, _fix_after(fixes, time), time)


@routine
def run_at(fixes: Table, time: float) -> float:
    """The distance that a ship has sailed by a time, in metres."""
    k = _fix_after(fixes, time)
    before, after = fixes[k - 1], fixes[k]
    share = (time - before["time"]) / max(after["time"] - before["time"], 1e-9)
    return float(before["run"] + (after["run"] - before["run"]) * share)


@routine
def stretch_into(out: Table, fixes: Table, start: float, seconds: float) -> Table:
    """Copy the part of a track from `start` on for some seconds, timed from 0. `out` is two longer than `fixes`.

    A ship whose track has ended by `start` lies at its last fix for an instant.
    """
    end = max(min(start + seconds, fixes[-1]["time"]), start)
    count, k = 0, 1
    while k < len(fixes) - 1 and fixes[k]["time"] <= start:
        k += 1
    time = start
    while True:
        position, heading = _part_way(fixes, k, min(time, fixes[-1]["time"]))
        fix, count = out[count], count + 1
        fix["time"], fix["position"], fix["heading"] = time - start, position, heading
        fix["run"] = out[count - 2]["run"] + length(position - out[count - 2]["position"]) if count > 1 else 0.0
        if time >= end and count > 1:
            return out[:count]
        k += k < len(fixes) - 1 and fixes[k]["time"] <= time
        time = max(min(fixes[k]["time"], end), time)


@routine
def reach_of(domain: Domain) -> float:
    """No part of the domain is farther from the ship."""
    return length(complex(max(domain.ahead, domain.astern), max(domain.port, domain.starboard)))


@routine
def approach_of(a: Table, domain_a: Domain, b: Table, domain_b: Domain, scale: float, ceiling: float) -> Approach:
    """How two tracks pass, for compiled code. Factors above `ceiling` are not sought, which saves time.

    It walks through each stretch in which both ships go straight, and solves that stretch exactly.
    """
    reach = max(reach_of(domain_a), reach_of(domain_b))
    factor, factor_s, entry_s, inside_s = ceiling, 0.0, math.inf, 0.0
    distance_m, distance_s, to_starboard_m, from_starboard_m = math.inf, 0.0, 0.0, 0.0
    i, j, began = 1, 1, 0.0
    apart, heading_a, heading_b = b[0]["position"] - a[0]["position"], a[0]["heading"], b[0]["heading"]
    while i < len(a) and j < len(b):
        ended = min(a[i]["time"], b[j]["time"])
        position_a, next_a = _part_way(a, i, ended)
        position_b, next_b = _part_way(b, j, ended)
        next_apart, seconds = position_b - position_a, ended - began
        share = nearest_share(apart, next_apart, 0j)
        nearest = apart + (next_apart - apart) * share
        gap = length(nearest)
        if gap < distance_m:
            distance_m, distance_s = gap, began + share * seconds
            to_starboard_m, from_starboard_m = starboard_of(heading_a, nearest), starboard_of(heading_b, -nearest)
        if gap < reach * max(factor, scale):
            first, last = 1.0, 0.0
            for domain, before, after in ((domain_a, heading_a, next_a), (domain_b, -heading_b, -next_b)):
                start, end = _in_frame(domain, unit(before), apart), _in_frame(domain, unit(after), next_apart)
                least, share = _least_scale(_centre(domain), start, end)
                if least < factor:
                    factor, factor_s = least, began + share * seconds
                if least < scale:
                    enters, leaves = _stay_inside(_centre(domain), scale, start, end)
                    first, last = min(first, enters), max(last, leaves)
            if first <= last:
                entry_s, inside_s = min(entry_s, began + first * seconds), inside_s + (last - first) * seconds
        apart, heading_a, heading_b, began = next_apart, next_a, next_b, ended
        i, j = i + int(a[i]["time"] <= ended), j + int(b[j]["time"] <= ended)
    return Approach(factor, factor_s, entry_s, inside_s, distance_m, distance_s, to_starboard_m, from_starboard_m)


@kernel
def _approach(a: Table, domain_a: Domain, b: Table, domain_b: Domain, scale: float) -> Approach:
    return approach_of(a, domain_a, b, domain_b, scale, math.inf)


def approach(a: Track, domain_a: Domain, b: Track, domain_b: Domain, scale: float = 1.0) -> Approach:
    """How two ships pass, for as long as both are in the picture. Both tracks start at time 0."""
    return _approach(a.fixes, Domain(*map(float, domain_a)), b.fixes, Domain(*map(float, domain_b)), float(scale))
