"""How fast lines become a traffic picture, whether they are read as gpsd reads them, and what a large log costs.

python benchmarks/decoding.py speed RECORDING...
python benchmarks/decoding.py beside CHECKOUT RECORDING...    (another checkout, with its own .venv)
python benchmarks/decoding.py agreement RECORDING...    (needs gpsdecode)
python benchmarks/decoding.py memory [ROWS]
"""

import gzip
import json
import math
import os
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import suppress
from difflib import SequenceMatcher
from pathlib import Path

from pyais.exceptions import AISBaseException
from pyais.stream import IterMessages

from ingest.decoder import LineDecoder
from ingest.formats.times import iso_time
from ingest.logs.reading import decode_logs, read_logs
from ingest.picture import TrafficPicture
from ingest.reports import STATUS_BY_CODE, PositionReport
from ingest.tally import Tally

ROUNDS, COMMAND_ROUNDS = 7, 3
LEAST_LINES = 100_000
POSITION_TYPES, STATIC_TYPES = (1, 2, 3, 18, 19), (5, 19, 24)


def content(path):
    data = Path(path).read_bytes()
    return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data


def bare_pyais(path, lines, arrivals):
    for message in IterMessages(lines):
        with suppress(AISBaseException):
            message.decode()


def as_a_feed(path, lines, arrivals):
    decoder, picture = LineDecoder(Tally()), TrafficPicture()
    for line, arrival in zip(lines, arrivals, strict=True):
        for report in decoder.decode(line, arrival):
            picture.update(report, arrival)


def as_a_log(path, lines, arrivals):
    picture = TrafficPicture()
    for report in read_logs([path], Tally()):
        picture.update(report, report.time)


def speed(paths):
    """The best of several rounds, taken in turn, in CPU time. A log is also unpacked, timed and sorted."""
    print(f"{'recording':28}{'pyais lines/s':>15}{'feed':>10}{'ratio':>7}{'log':>10}{'ratio':>7}")
    for path in paths:
        lines = content(path).splitlines()
        times = [report.time for report in read_logs([path], Tally())]
        arrivals = [times[number * len(times) // len(lines)] for number in range(len(lines))]
        seconds = {way: [] for way in (bare_pyais, as_a_feed, as_a_log)}
        for _ in range(ROUNDS):
            for way, taken in seconds.items():
                started = time.process_time()
                way(path, lines, arrivals)
                taken.append(time.process_time() - started)
        bare, feed, log = (len(lines) / min(taken) for taken in seconds.values())
        print(f"{Path(path).name:28}{bare:15,.0f}{feed:10,.0f}{feed / bare:7.2f}{log:10,.0f}{log / bare:7.2f}")


def cpu_s(*command):
    """The CPU time of a process, whose output goes nowhere."""
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, used = os.wait4(process.pid, 0)
        process.returncode = status
    assert status == 0, command
    return used.ru_utime + used.ru_stime


def beside(arguments):
    """The `decode` command here and in another checkout, in turn: the best of some rounds, less its start-up.

    An NMEA log is repeated until it is long enough to measure.
    """
    programs = [Path(arguments[0], ".venv/bin/tss-advisor"), Path(sys.executable).with_name("tss-advisor")]
    print(f"{'recording':28}{'lines':>10}{'there, lines/s':>16}{'here':>10}{'ratio':>7}")
    with tempfile.TemporaryDirectory() as folder:
        (short := Path(folder, "short")).write_text("!AIVDM,1,1,,A,12vg20@01p06oM0M;c@1hQJD0000,0*40\n")
        start_up = [min(cpu_s(program, "decode", short) for _ in range(COMMAND_ROUNDS)) for program in programs]
        for path in arguments[1:]:
            text = content(path).rstrip() + b"\n"
            text *= math.ceil(LEAST_LINES / text.count(b"\n")) if b"VD" in text else 1
            (log := Path(folder, "log")).write_bytes(text)
            rounds = [[cpu_s(program, "decode", log) for program in programs] for _ in range(COMMAND_ROUNDS)]
            lines = text.count(b"\n")
            there, here = (lines / (min(each[side] for each in rounds) - start_up[side]) for side in (0, 1))
            print(f"{Path(path).name:28}{lines:10,}{there:16,.0f}{here:10,.0f}{here / there:7.2f}")


def gpsd_reports(path):
    """From gpsdecode's raw numbers, scaled here so that none of our own code has a say."""
    command = ["gpsdecode", "--unscaled", "--split24"]
    printed = subprocess.run(command, input=content(path), capture_output=True, check=True).stdout
    for message in map(json.loads, printed.splitlines()):
        if message["class"] == "AIS" and message["mmsi"]:
            if message["type"] in POSITION_TYPES:
                yield ("position", message["mmsi"]), gpsd_position(message)
            if message["type"] in STATIC_TYPES:
                yield ("static", message["mmsi"]), gpsd_static(message)


def gpsd_position(message):
    lat, lon, turn = message["lat"] / 600_000, message["lon"] / 600_000, message.get("turn", -128)
    placed = abs(lat) <= 90 and abs(lon) <= 180 and (lat or lon)
    return {
        "lat": lat if placed else None,
        "lon": lon if placed else None,
        "sog_kn": message["speed"] / 10 if message["speed"] < 1023 else None,
        "cog_deg": message["course"] / 10 if message["course"] < 3600 else None,
        "heading_deg": message["heading"] if message["heading"] < 360 else None,
        "turn_deg_min": round(turn * abs(turn) / 4.733**2, 1) if abs(turn) < 127 else None,
        "status": STATUS_BY_CODE.get(message.get("status")),
        "second": message["second"] if message["second"] < 60 else None,
    }


def gpsd_static(message):
    repeats_name = message["type"] == 24 and "shiptype" in message  # gpsd copies part A's name into part B
    return {
        "name": None if repeats_name else message.get("shipname", "").strip() or None,
        "destination": message.get("destination", "").strip() or None,
        "ship_type": message["shiptype"] if 0 < message.get("shiptype", 0) < 100 else None,
        "length_m": message.get("to_bow", 0) + message.get("to_stern", 0) or None,
        "beam_m": message.get("to_port", 0) + message.get("to_starboard", 0) or None,
        "draught_m": message.get("draught", 0) / 10 or None,
    }


def agreement(paths):
    for path in paths:
        theirs = list(gpsd_reports(path))
        ours = [
            (("position" if isinstance(report, PositionReport) else "static", report.mmsi), report)
            for report in decode_logs([path], Tally())
        ]
        matcher = SequenceMatcher(None, [key for key, _ in theirs], [key for key, _ in ours], autojunk=False)
        pairs = [
            (theirs[a + k][1], ours[b + k][1]) for a, b, count in matcher.get_matching_blocks() for k in range(count)
        ]
        differ = Counter(
            (field, value, getattr(report, field))
            for fields, report in pairs
            for field, value in fields.items()
            if getattr(report, field) != value
        )
        print(
            f"{Path(path).name}: {len(pairs):,} reports in both, {len(theirs) - len(pairs)} only gpsd's, "
            f"{len(ours) - len(pairs)} only ours; "
            f"{differ.total()} of {sum(len(each) for each, _ in pairs):,} fields differ"
        )
        for (field, gpsd, we), count in differ.most_common(10):
            print(f"  {count} times {field}: gpsd {gpsd!r}, ours {we!r}")


def write_table(path, rows):
    """As MarineCadastre's: 5,000 ships, and not in order of time."""
    chance = random.Random(0)
    with path.open("w") as file:
        print("MMSI,BaseDateTime,LAT,LON,SOG,COG,Heading,VesselName,VesselType,Status,Length,Width,Draft", file=file)
        for row in range(rows):
            ship, when = chance.randrange(5000), iso_time(1_700_000_000 + row // 80 + chance.randrange(120))[:-1]
            place = f"{chance.uniform(30, 48):.5f},{chance.uniform(-125, -70):.5f}"
            print(f"{366_000_000 + ship},{when},{place},12.1,85.3,85,SHIP {ship},70,0,180,28,9.5", file=file)


def memory(arguments):
    """Peak memory and CPU time of a process that reads a table in order of time, as `replay` does."""
    largest = int(arguments[0]) if arguments else 2_000_000
    reading = "import sys; from ingest.logs.reading import *; sum(1 for _ in read_logs(sys.argv[1:], Tally()))"
    with tempfile.TemporaryDirectory() as folder:
        for rows in (largest // 100, largest // 10, largest):
            write_table(table := Path(folder, "table.csv"), rows)
            _, status, used = os.wait4(os.spawnl(os.P_NOWAIT, sys.executable, sys.executable, "-c", reading, table), 0)
            assert status == 0
            rate = rows / (used.ru_utime + used.ru_stime)
            size = table.stat().st_size / 1e6
            print(f"{rows:12,} rows {size:8,.0f} MB on disk {used.ru_maxrss / 1024:6.0f} MB peak {rate:10,.0f} rows/s")


if __name__ == "__main__":
    parts = {"speed": speed, "beside": beside, "agreement": agreement, "memory": memory}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[1]](sys.argv[2:])
