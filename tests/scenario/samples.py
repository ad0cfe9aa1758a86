"""Small scenarios to vary."""

import json


def ship(**fields):
    """Northbound from 55 N, 3 E. A field given as ... is left out."""
    usual = {"id": "A", "lat": 55.0, "lon": 3.0, "course_deg": 0, "speed_kn": 12, "length_m": 120}
    entry = usual | {"route": [{"lat": 55.15, "lon": 3.0}]} | fields
    return {name: value for name, value in entry.items() if value is not ...}


def head_on(**fields):
    other = ship(id="B", lat=55.15, course_deg=180, route=[{"lat": 55.0, "lon": 3.0}])
    return {"name": "head-on", "ships": [ship(), other]} | fields


def island(west, south, east, north):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    shape = {"type": "Polygon", "coordinates": [ring]}
    return {
        "type": "FeatureCollection",
        "features": [{"type": "Feature", "properties": {"kind": "obstacle"}, "geometry": shape}],
    }


def saved(path, document):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(document))
    return path
