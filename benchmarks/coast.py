"""What a long, rough coast costs: the time to the first advice, the time of `plan`, memory, and one query.

Two ships meet head on half a mile off a made-up shore. Each command runs as a process of its own, with the coast and
without, and its CPU time is the least of a few runs. Its memory is an upper bound, as it starts from this script's.
The exit status is 1 if a coast doubles the time to the first advice, or takes a command to 1 GB.

Example: python benchmarks/coast.py --vertices 200000
"""

import argparse
import json
import os
import shlex
import subprocess
import sys
import timeit
from datetime import UTC, datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import numpy as np
import psutil

from advisor.chart.outlines import outlines_of, run_to_obstacle
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.rules.scheme import Tolerance, survey
from advisor.sea.plane import Plane
from advisor.sea.sailing import sail
from advisor.sea.track import Track
from advisor.sea.units import KNOT, NM

PLANE = Plane(55.0, 5.0)
STEP_M, OFFING_M, SPEED_KN, APART_M = 3.0, 0.5 * NM, 12.0, 5 * NM
MOST_TIMES, MOST_MB = 2.0, 1000.0
SHORES = ("jagged", "saw-toothed", "fractal", "islets")


class Cost(NamedTuple):
    cpu_s: float
    memory_mb: float


def shore(kind, vertices, chance):
    """The rings of the land, which lies east of the ships."""
    if kind == "islets":
        ring = np.exp(2j * np.pi * np.arange(100) / 100)
        count = vertices // len(ring)
        middles = OFFING_M + 100 + 400 * (np.arange(count) % 20) + 400j * (np.arange(count) // 20 - count / 40)
        return [middle + ring * (48 + chance.uniform(-3, 3, len(ring))) for middle in middles]
    steps = np.arange(vertices)
    if kind == "fractal":  # bays and headlands of every size up to some hundreds of metres
        waves = np.fft.rfft(chance.normal(size=vertices)) / np.maximum(np.fft.rfftfreq(vertices, STEP_M), 1 / 3000)
        inland_m = np.fft.irfft(waves, vertices)
        inland_m *= 150 / inland_m.std()
    else:
        inland_m = chance.uniform(0, 40, vertices) if kind == "jagged" else 25.0 * (steps % 2)
    line = OFFING_M + inland_m - inland_m.min() + 1j * STEP_M * (steps - vertices / 2)
    return [np.append(line, 30_000 + 1j * line.imag[[-1, 0]])[::-1]]


def feature(kind, ring):
    lats, lons = PLANE.lats_lons(np.append(ring, ring[0]))
    coordinates = [np.column_stack([lons, lats]).round(7).tolist()]
    return {
        "type": "Feature",
        "properties": {"kind": kind},
        "geometry": {"type": "Polygon", "coordinates": coordinates},
    }


def write_chart(path, rings):
    watched = feature("precautionary_area", np.array([-1 - 4j, 0.4 - 4j, 0.4 + 4j, -1 + 4j]) * NM)
    features = [watched, *(feature("obstacle", ring) for ring in rings)]
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))


def write_traffic(folder, chart):
    """A log of two ships that meet head on, and the same meeting as a scenario."""
    rows, ships = ["MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselType,Length,Width,Status"], []
    for second in range(0, 600, 10):
        time = datetime(2026, 6, 1, 12, tzinfo=UTC) + timedelta(seconds=second)
        for mmsi, heading, course in ((200000001, 1j, 0), (200000002, -1j, 180)):
            lat, lon = PLANE.lat_lon(heading * (SPEED_KN * KNOT * second - APART_M / 2))
            rows.append(f"{mmsi},{time:%Y-%m-%dT%H:%M:%S},{lat:.6f},{lon:.6f},{SPEED_KN},{course},{course},70,150,24,0")
            if not second:
                destination = dict(zip(("lat", "lon"), PLANE.lat_lon(heading * APART_M), strict=True))
                ship = {"id": str(mmsi), "lat": lat, "lon": lon, "course_deg": course, "speed_kn": SPEED_KN}
                ships.append(ship | {"length_m": 150, "destination": destination})
    (folder / "log.csv").write_text("\n".join(rows) + "\n")
    (folder / "scenario.json").write_text(json.dumps({"chart": chart.name, "ships": ships}))


def first_advice(program, folder, chart):
    """The CPU time of `replay` up to its first advisory, and its peak memory up to its end."""
    command = [*program, "replay", folder / "log.csv", "--chart", chart]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as replay:
        if not any(json.loads(line).get("type") == "advisory" for line in replay.stdout):
            sys.exit(f"no advice from: {shlex.join(map(str, command))}")
        cpu_s = sum(psutil.Process(replay.pid).cpu_times()[:4])
        replay.stdout.read()
        return Cost(cpu_s, os.wait4(replay.pid, 0)[2].ru_maxrss / 1000)


def whole_plan(program, folder):
    command = [*program, "plan", folder / "scenario.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as plan:
        if not json.loads(plan.stdout.read())["acceptable"]:
            sys.exit("the plan is not acceptable")
        usage = os.wait4(plan.pid, 0)[2]
        return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1000)


def query_times(chart):
    """Microseconds for `near`, `survey` and `run_to_obstacle`, on a track along the shore and then into it."""
    outlines = outlines_of(Waters(read_chart([chart]), PLANE), 50.0)
    points = np.array([-2j, 0.3 - 1j, 0.3 + 1j, 1 + 3j]) * NM
    track = Track(*sail(points, np.full(len(points), 6.0), 450.0, 1.0))
    queries = (
        lambda: outlines.near(points, NM),
        lambda: survey(track, outlines, Tolerance(20.0)),
        lambda: run_to_obstacle(outlines, points),
    )
    return [1e3 * min(timeit.repeat(query, number=1000, repeat=4)) for query in queries]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--vertices", type=int, default=200_000)
    parser.add_argument("--shores", nargs="+", choices=SHORES, default=SHORES)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--program", default=f"{shlex.quote(sys.executable)} -m advisor", help="to try another build")
    given = parser.parse_args()
    program, bare, holds = shlex.split(given.program), None, True
    print("shore         first advice            plan              near  survey  run to land")
    with TemporaryDirectory() as name:
        folder, chart = Path(name), Path(name, "chart.geojson")
        write_traffic(folder, chart)
        for kind in (None, *given.shores):
            write_chart(chart, shore(kind, given.vertices, np.random.default_rng(given.seed)) if kind else [])
            advice = min(first_advice(program, folder, chart) for _ in range(given.runs))
            plan = min(whole_plan(program, folder) for _ in range(given.runs))
            bare = bare or advice
            times = advice.cpu_s / bare.cpu_s
            holds &= times <= MOST_TIMES and max(advice.memory_mb, plan.memory_mb) < MOST_MB
            print(
                f"{kind or 'none':12} {advice.cpu_s:5.2f} s x{times:.2f} {advice.memory_mb:5.0f} MB",
                f"{plan.cpu_s:6.2f} s {plan.memory_mb:5.0f} MB ",
                *(f"{micros:4.0f} us" for micros in query_times(chart)),
                flush=True,
            )
    sys.exit(not holds)


if __name__ == "__main__":
    main()
