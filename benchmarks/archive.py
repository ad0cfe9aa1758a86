"""How fast a national archive is read and cut to an area, beside bare pyarrow, and in how much memory.

python benchmarks/archive.py [ROWS]

It makes up a day in the Danish layout, with a twentieth of its rows in the area, at ROWS and at a tenth of that.
The default of 20 million rows needs 4.5 GB under TMPDIR. Each reader runs in a process of its own, on one thread.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from ingest.logs.cut import Cut
from ingest.logs.log import LogOptions
from ingest.logs.reading import read_logs
from ingest.tally import Tally
from ingest.target import Box

AREA = Box(14.0, 55.0, 15.0, 55.6)
SHIPS, IN_AREA_ONE_IN, INTERVAL_S = 2_400, 20, 10  # so that 20 million rows take a day
MIDNIGHT = 1_714_521_600
TURN_DEG_MIN, KNOTS = 1.5, 12.0  # each ship sails a circle of 7.6 NM radius, and so stays in or out of the area
HEADER = (
    "# Timestamp,Type of mobile,MMSI,Latitude,Longitude,Navigational status,ROT,SOG,COG,Heading,IMO,Callsign,Name,"
    "Ship type,Cargo type,Width,Length,Type of position fixing device,Draught,Destination,ETA,Data source type,A,B,C,D"
)


def write_archive(path, rows):
    chance, ships = np.random.default_rng(0), np.arange(SHIPS)
    inside = ships % IN_AREA_ONE_IN == 0
    centre_lat = np.where(inside, 55.3, 56.0) + chance.uniform(-0.15, 0.15, SHIPS)
    centre_lon = np.where(inside, 14.5, 11.0) + chance.uniform(-0.25, 0.25, SHIPS)
    first_course, radius_deg = chance.uniform(0, 360, SHIPS), KNOTS / 60 / np.radians(TURN_DEG_MIN) / 60
    particulars = [
        f"{9_000_000 + ship},OX{ship:04},TEST SHIP {ship},Cargo,No additional information,28,180,GPS,9.5,"
        + ('"PORT, ALFA"' if ship % 50 == 0 else "PORT BRAVO")
        + ",03/05/2024 06:00:00,AIS,150,30,14,14\n"
        for ship in range(SHIPS)
    ]
    with path.open("w") as file:
        print(HEADER, file=file)
        for start in range(0, rows, SHIPS):
            seconds = start // SHIPS * INTERVAL_S + ships * INTERVAL_S // SHIPS
            course = (first_course + TURN_DEG_MIN * seconds / 60) % 360
            lat = centre_lat + radius_deg * np.sin(np.radians(course))
            lon = centre_lon - radius_deg * np.cos(np.radians(course)) / np.cos(np.radians(centre_lat))
            when = {each: time.strftime("%d/%m/%Y %H:%M:%S", time.gmtime(MIDNIGHT + each)) for each in set(seconds)}
            motion = zip(
                range(rows - start), seconds.tolist(), lat.tolist(), lon.tolist(), course.tolist(), strict=False
            )
            file.writelines(
                f"{when[second]},Class A,{219_000_000 + ship},{north:.6f},{east:.6f},Under way using engine,"
                f"{TURN_DEG_MIN},{KNOTS},{degrees:.1f},{int(degrees)},{particulars[ship]}"
                for ship, second, north, east, degrees in motion
            )


def csv_batches(path):
    return pa.csv.open_csv(path, pa.csv.ReadOptions(use_threads=False))


def write_parquet(table, path):
    with csv_batches(table) as batches, pa.parquet.ParquetWriter(path, batches.schema) as writer:
        held = []
        for batch in batches:
            if len(held := [*held, batch]) == 50:
                writer.write_table(pa.Table.from_batches(held))
                held = []
        writer.write_table(pa.Table.from_batches(held, batches.schema))


def bare_csv(path):
    return sum(batch.num_rows for batch in csv_batches(path))


def bare_parquet(path):
    return sum(batch.num_rows for batch in pa.parquet.ParquetFile(path).iter_batches(use_threads=False))


def cut(path):
    """As far as reports in order of time."""
    return sum(1 for _ in read_logs([path], Tally(), LogOptions(cut=Cut(AREA))))


def cut_without_pyarrow(path):
    sys.modules["pyarrow"] = None
    return cut(path)


def run_one(reader, path):
    started = time.process_time()
    count = globals()[reader](path)
    print(json.dumps([count, time.process_time() - started, peak_mb()]))


def peak_mb():
    """Of this process alone. On Linux, `ru_maxrss` is inherited from the parent."""
    if (status := Path("/proc/self/status")).exists():
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) / 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def main(largest):
    print(f"{'rows':>12} {'format':8}{'reader':22}{'gives':>12}{'CPU s':>8}{'rows/s':>12}{'of bare':>9}{'peak MB':>9}")
    with tempfile.TemporaryDirectory() as folder:
        table, parquet = Path(folder, "day.csv"), Path(folder, "day.parquet")
        for rows in (largest // 10, largest):
            write_archive(table, rows)
            write_parquet(table, parquet)
            for path, readers in ((table, (bare_csv, cut, cut_without_pyarrow)), (parquet, (bare_parquet, cut))):
                bare_s = None
                for reader in readers:
                    command = [sys.executable, __file__, "--one", reader.__name__, path]
                    count, seconds, peak = json.loads(
                        subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
                    )
                    bare_s = bare_s or seconds
                    print(
                        f"{rows:12,} {path.suffix[1:]:8}{reader.__name__:22}{count:12,}{seconds:8.1f}"
                        f"{rows / seconds:12,.0f}{bare_s / seconds:9.2f}{peak:9.0f}",
                        flush=True,
                    )


if __name__ == "__main__":
    if sys.argv[1:2] == ["--one"]:
        run_one(*sys.argv[2:])
    else:
        main(int(sys.argv[1]) if sys.argv[1:] else 20_000_000)
