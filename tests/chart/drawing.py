"""Small schemes for tests, drawn in miles east + 1j * miles north of some place."""

import json
from pathlib import Path

import numpy as np
import shapely

from advisor.chart.model import Kind
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.sea.geometry import as_pairs, course_of
from advisor.sea.plane import Plane
from advisor.sea.units import NM

HERE = Plane(10.0, 20.0)
FAULTS = Path(__file__).parent.parent / "data" / "faults" / "charts"


def places(points, plane=HERE):
    return [[round(degrees, 7) for degrees in plane.lat_lon(complex(point) * NM)[::-1]] for point in points]


def way(kind, *points, **tags):
    """`kind` is the seamark's type, less "separation_"."""
    seamark = kind if "_" in kind else f"separation_{kind}"
    return {"seamark:type": seamark, **tags}, points


def coast(*points):
    return {"natural": "coastline"}, points


def box(west, south, east, north):
    return [complex(x, y) for x, y in ((west, south), (east, south), (east, north), (west, north), (west, south))]


def circle(radius, centre=0j):
    points = list(centre + radius * np.exp(2j * np.pi * np.arange(36) / 36))
    return [*points, points[0]]


def two_lanes(northbound=(1.5, 1.5 + 10j), southbound=(-1.5 + 10j, -1.5)):
    """Ten miles long: a zone a mile wide between lanes of two miles."""
    limits = [way("zone", *box(-0.5, 0, 0.5, 10)), way("boundary", 2.5, 2.5 + 10j), way("boundary", -2.5, -2.5 + 10j)]
    return [way("lane", *northbound), way("lane", *southbound), *limits]


def feature(properties, form, coordinates):
    return {"type": "Feature", "properties": properties, "geometry": {"type": form, "coordinates": coordinates}}


def collection(*features):
    return {"type": "FeatureCollection", "features": list(features)}


def as_osm_geojson(ways, plane=HERE):
    lines = [({"@id": f"way/{k}", **tags}, places(points, plane)) for k, (tags, points) in enumerate(ways, 1)]
    return collection(*(feature(tags, "LineString", line) for tags, line in lines))


def saved(folder, content, name="chart.geojson"):
    path = folder / name
    path.write_text(content if isinstance(content, str) else json.dumps(content), encoding="utf-8")
    return path


def built(folder, ways, plane=HERE, **options):
    return Waters(read_chart([saved(folder, as_osm_geojson(ways, plane))], **options), plane)


def flows_at(waters, point):
    return [course_of(lane.flow) for lane in waters.lanes if shapely.intersects_xy(lane.area, *as_pairs(point * NM))]


def flows_towards(waters, point, course_deg, within_deg=2):
    flows = flows_at(waters, point)
    return bool(flows) and all(abs((flow - course_deg + 180) % 360 - 180) <= within_deg for flow in flows)


def square_miles(waters, kind=Kind.LANE):
    return waters.area(kind).area / NM**2


def is_in(waters, kind, point):
    return waters.is_in(kind, point * NM)


def hazards_at(waters, *points):
    return [waters.hazard_at(point * NM) for point in points]


def doubts(chart_or_waters):
    return "\n".join(getattr(chart_or_waters, "chart", chart_or_waters).doubts)
