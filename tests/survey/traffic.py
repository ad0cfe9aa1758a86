"""Four hours of made-up traffic in a strait, with something for each part of a survey to get wrong."""

import csv
import json
from datetime import UTC, datetime

from advisor.chart.geojson import as_geojson
from advisor.sea.units import NM
from tests.alerts.rig import PLANE, START, STRAIT, Vessel, chart_of

CROSSER, STAND_ON, LARGE, OVERTAKEN, RAMMER, RAMMED, PASSER, ROGUE, LATE, LATER = range(200_000_001, 200_000_011)
FORMULA, MARKUP = "=1+1;+SUM(A1)", "<b>X</b>&<i"
COLUMNS = ("mmsi", "time", "lat", "lon", "sog", "cog", "name", "ship_type", "length")


def passage(mmsi, minutes, meets, course, knots, changes=None, **told):
    """Rows for a ship that would be at the place `meets[1]` at the minute `meets[0]`.

    `changes` has her new course and speed by minute. Her particulars are in her first row alone.
    """
    ship = Vessel(mmsi, meets[1], course, knots)
    ship.sail(60 * (minutes.start - meets[0]))
    for minute in minutes:
        ship.course, ship.knots = (changes or {}).get(minute, (ship.course, ship.knots))
        lat, lon = PLANE.lat_lon(complex(ship.place) * NM)
        time = datetime.fromtimestamp(START + 60 * minute + mmsi % 50, UTC).isoformat()
        yield (
            dict(zip(COLUMNS, (mmsi, time, round(lat, 6), round(lon, 6), ship.knots, ship.course), strict=False)) | told
        )
        told = {}
        ship.sail(60)


def rows():
    """No report comes between minutes 150 and 240."""
    cargo, stop = {"ship_type": 70, "length": 150}, {21: (0, 0)}
    passages = [
        # A crossing in which the give-way ship turns to starboard.
        passage(CROSSER, range(40, 80), (61, 0.75), 0, 12, {56: (40, 12), 60: (0, 12)}, name=FORMULA, **cargo),
        passage(STAND_ON, range(45, 75), (61, 0.75), 270, 12, name=MARKUP, ship_type=60, length=120),
        # An overtaking that is close only for ships so large, two hours after they gave their sizes.
        passage(LARGE, range(150), (128, -0.5 - 4j), 180, 9, ship_type=80, length=380),
        passage(OVERTAKEN, range(150), (128, -0.72 - 4j), 180, 5, ship_type=80, length=380),
        # A collision, whose ships are still casualties when a third comes by.
        passage(RAMMER, range(5, 150), (21, 2.5 + 6j), 0, 12, stop, **cargo),
        passage(RAMMED, range(5, 150), (21, 2.5 + 6j), 270, 12, stop, **cargo),
        passage(PASSER, range(110, 140), (125, 2.58 + 6j), 180, 12, **cargo),
        passage(ROGUE, range(85, 100), (90, 0.75 - 7j), 180, 10, **cargo),
        # A meeting that the log does not see to its end.
        passage(LATE, range(240, 256), (258, 2), 0, 10, **cargo),
        passage(LATER, range(240, 256), (258, 2), 180, 10, **cargo),
    ]
    return sorted((row for each in passages for row in each), key=lambda row: row["time"])


def write_log(path, some):
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, COLUMNS)
        writer.writeheader()
        writer.writerows(some)
    return path


def write_chart(path):
    path.write_text(json.dumps(as_geojson(chart_of(*STRAIT))))
    return path
