"""Finds the lanes whose flow cannot be trusted, whatever format they came from."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from advisor.chart.model import Chart, Part, plane_about
from advisor.chart.notes import listed
from advisor.chart.pieces import OFF_THE_FLOW_DEG, points_of
from advisor.chart.shapes import swapped
from advisor.chart.waters import on_plane
from advisor.sea.geometry import heading_of

ALONG_DEG, ASKEW_DEG = 3.0, 8.0  # a chart's mean angle between flows and sides: well drawn, and worth a doubt
LANES_SAMPLED = 100  # enough for that mean
OPPOSED_DEG = 150.0  # flows that differ by less may be lanes that cross
SHARED_WATER = 0.02  # of a lane's area: a smaller overlap is only two edges that do not quite agree


def with_flows_checked(chart: Chart) -> Chart:
    """The chart with `flow_in_doubt` set on each lane that lies across its flow, or under an opposing lane."""
    numbers = np.array([k for k, part in enumerate(chart.parts) if part.direction_deg is not None], int)
    shapes = np.array([chart.parts[k].geometry for k in numbers], object)
    flows_deg = np.array([chart.parts[k].direction_deg for k in numbers], float)
    causes = {
        "an opposing lane covers the same water": _opposed(shapes, flows_deg),
        "no side of the lane runs along it": [
            k for k, lane in enumerate(zip(shapes, flows_deg, strict=True)) if _off_its_sides(*lane) > OFF_THE_FLOW_DEG
        ],
    }
    parts, doubts = list(chart.parts), list(chart.doubts)
    for cause, found in causes.items():
        if fresh := [k for k in numbers[found] if not parts[k].flow_in_doubt]:
            doubts.append(f"flow in doubt, as {cause}: {listed([_label(parts[k]) for k in fresh])}")
        for k in fresh:
            parts[k] = replace(parts[k], flow_in_doubt=True)
    return replace(chart, parts=tuple(parts), doubts=tuple(doubts))


def doubts_of_flow(chart: Chart) -> Iterator[str]:
    """Doubts about flows that miss their lanes' sides all over a chart, as when latitude and longitude are swapped."""
    lanes = [(part.geometry, part.direction_deg) for part in chart.parts if part.direction_deg is not None]
    lanes = lanes[:LANES_SAMPLED]
    if not lanes or (askew_deg := np.mean([_off_its_sides(*lane) for lane in lanes])) < ALONG_DEG:
        return
    turned = [(swapped(shape), direction_deg) for shape, direction_deg in lanes]
    on_globe = all(shape.bounds[1] >= -90 and shape.bounds[3] <= 90 for shape, _ in turned)
    if on_globe and np.mean([_off_its_sides(*lane) for lane in turned]) < min(ALONG_DEG, askew_deg / 3):
        yield "latitude and longitude seem swapped, as the lanes lie along their flows only then: longitude goes first"
    elif askew_deg > ASKEW_DEG:
        yield f"the flows are {askew_deg:.0f} degrees off the sides of their lanes, on average: check direction_deg"


def _label(lane: Part) -> str:
    inside = lane.geometry.representative_point()
    return f"the lane at longitude {inside.x:.3f} latitude {inside.y:.3f}"


def _opposed(shapes: np.ndarray, flows_deg: np.ndarray) -> list[int]:
    """The lanes that share part of their water with one that flows the other way."""
    index, opposed = shapely.STRtree(shapes), []
    for k, shape in enumerate(shapes):
        near = index.query(shape)
        against = near[np.abs((flows_deg[near] - flows_deg[k] + 180) % 360 - 180) > OPPOSED_DEG]
        if shapely.area(shapely.intersection(shapes[against], shape)).sum() > SHARED_WATER * shape.area:
            opposed.append(k)
    return opposed


def _off_its_sides(lane: BaseGeometry, direction_deg: float) -> float:
    """The angle in degrees between a lane's flow and the side of its convex hull that agrees with it best."""
    outline = on_plane([lane], plane_about([lane]))[0].convex_hull
    sides = np.diff(points_of(outline.simplify(outline.length / 200)))
    sides = sides[np.abs(sides) > outline.length / 50] / heading_of(direction_deg)
    return float(np.degrees(np.arcsin(np.abs(sides.imag) / np.abs(sides))).min()) if len(sides) else 0.0
