"""Holds `survey` against `replay --no-advice`, and measures how it scales.

python benchmarks/survey.py same [--cuts 7,60,360] -- LOG... --chart CHART
python benchmarks/survey.py scale [--rows 20000000] [--cut-minutes 720] [--keep FOLDER]

`same` runs a survey for each length of cut, with one worker and two in turn. `scale` makes up the archive of
archive.py, which needs 5 GB under TMPDIR unless it is kept, and surveys it on workers that are each pinned to a core.
"""

import argparse
import csv
import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

import psutil
from archive import AREA, bare_csv, write_archive
from distributed import Client

ADVISOR, DASK = [sys.executable, "-m", "advisor"], [sys.executable, "-m", "dask"]
LEVELS = ("caution", "warning", "alarm")
QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


def replayed(arguments):
    """Each encounter's id, kind, highest level and end."""
    found = {}
    printed = subprocess.run([*ADVISOR, "replay", "--no-advice", *arguments], capture_output=True, check=True).stdout
    for message in map(json.loads, printed.splitlines()):
        if message["type"] == "encounter":
            kind, level, _ = found.get(message["id"], (message["kind"], LEVELS[0], None))
            found[message["id"]] = kind, max(level, message["level"], key=LEVELS.index), message["time"]
    return {(name, *rest) for name, rest in found.items()}


def same(cuts, arguments):
    expected, tables = replayed(arguments), set()
    print(f"replay: {len(expected):,} encounters")
    for number, minutes in enumerate(cuts):
        with tempfile.TemporaryDirectory() as out:
            flags = ["--out", out, "--cut-minutes", minutes, "--jobs", str(1 + number % 2)]
            told = subprocess.run([*ADVISOR, "survey", *arguments, *flags], capture_output=True, text=True, check=True)
            tables.add(text := Path(out, "encounters.csv").read_text())
        found = {(row["id"], row["kind"], row["level"], row["ended"]) for row in csv.DictReader(text.splitlines())}
        again = sum(int(line.split()[2]) for line in told.stderr.splitlines() if line.startswith("Settling"))
        print(f"{' '.join(flags[2:])}: {len(found):,}, {len(found ^ expected)} differ; {again} cuts run again")
        for each in sorted(found ^ expected)[:10]:
            print("  only in", "the survey:" if each in found else "the replay:", *each)
    print("The tables are the same, byte for byte." if len(tables) == 1 else "The tables differ.")


@contextmanager
def pinned_cluster(count, folder):
    """Gives the scheduler's address and the workers' processes, once they have loaded the product."""
    with ExitStack() as stack:

        def start(*arguments):
            process = stack.enter_context(subprocess.Popen([*DASK, *arguments, "--scheduler-file", file], **QUIET))
            stack.callback(process.terminate)
            return psutil.Process(process.pid)

        file, local = Path(folder, "scheduler.json"), ("--host", "127.0.0.1", "--no-dashboard")
        start("scheduler", *local, "--port", "0", "--dashboard-address", "127.0.0.1:0")
        flags = "--nthreads", "1", "--no-nanny", "--preload", "advisor.survey.run", "--dashboard-address", "127.0.0.1:0"
        workers = [start("worker", *local, *flags) for _ in range(count)]
        for worker, core in zip(workers, psutil.Process().cpu_affinity(), strict=False):
            worker.cpu_affinity([core])
        with Client(scheduler_file=file) as client:
            client.wait_for_workers(count)
            address = client.scheduler.address
        yield address, workers


def time_survey(archive, rows, count, cut):
    """Prints one line, and gives the seconds in all and the workers' processor seconds for reading."""
    with tempfile.TemporaryDirectory() as out, pinned_cluster(count, out) as (address, workers):
        command = [*ADVISOR, "survey", archive, f"--bbox={','.join(map(str, AREA))}", "--out", out]
        used = lambda: sum(sum(worker.cpu_times()[:2]) for worker in workers)  # noqa: E731
        busy = lambda: sum(psutil.cpu_times()) - psutil.cpu_times().idle - psutil.cpu_times().iowait  # noqa: E731
        ours = lambda: used() + sum(os.times()[2:4])  # noqa: E731
        started, before, others, ends, read_s = time.monotonic(), used(), busy() - ours(), {}, 0.0
        with subprocess.Popen(
            [*command, "--scheduler", address, "--cut-minutes", cut], stderr=subprocess.PIPE, text=True
        ) as survey:
            for line in survey.stderr:
                ends[line.split()[0]] = time.monotonic() - started
                read_s = used() - before if line.startswith("Reading") else read_s
        assert survey.returncode == 0, line
        total_s, others = time.monotonic() - started, busy() - ours() - others
        status = (Path(f"/proc/{worker.pid}/status").read_text() for worker in workers)
        peak_mb = max(int(text.partition("VmHWM:")[2].split()[0]) for text in status) / 1024
        found = len(Path(out, "encounters.csv").read_text().splitlines()) - 1
        detected = ends.get("Settling", ends["Finding"])
        print(
            f"{rows:11,}{count:8}{total_s:8.1f}{ends['Reading']:8.1f}{detected - ends['Reading']:8.1f}"
            f"{total_s - detected:8.1f}{used() - before:8.1f}{peak_mb:9.0f}{others / total_s:8.2f}{found:11,}",
            flush=True,
        )
        return total_s, read_s


def scale(rows, cut, keep):
    with tempfile.TemporaryDirectory() as scratch:
        small, large = (Path(keep or scratch, f"archive-{each}.csv") for each in (rows // 10, rows))
        for path, count in ((small, rows // 10), (large, rows)):
            if not path.exists():
                write_archive(path, count)
        started = time.process_time()
        bare_csv(large)
        bare_s = time.process_time() - started
        print("Seconds; `CPU` is the workers', and `others` is the cores that the rest of the machine kept busy.")
        print(f"{'rows':>11} workers   total    read  detect    rest     CPU  peak MB  others encounters")
        (small_s, _), (one_s, read_s) = time_survey(small, rows // 10, 1, cut), time_survey(large, rows, 1, cut)
        two_s, _ = time_survey(large, rows, 2, cut)
    print(
        f"Reading, cutting and storing ran at {bare_s / read_s:.2f} of the rate of bare pyarrow.csv ({bare_s:.1f} s)."
    )
    print(f"Two workers were {one_s / two_s:.2f} times as fast as one.")
    print(f"Ten times the rows took {one_s / small_s:.1f} times as long.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    (first := commands.add_parser("same")).add_argument("--cuts", default="7,60,360,1440", help="in minutes")
    first.add_argument("arguments", nargs="+", help="for both commands")
    (second := commands.add_parser("scale")).add_argument("--rows", type=int, default=20_000_000)
    second.add_argument("--cut-minutes", default="720", help="with --rows 5000000, 180 gives as many cuts as a day has")
    second.add_argument("--keep", type=Path, help="a folder in which to keep the archives for the next run")
    given = parser.parse_args()
    if given.command == "same":
        same(given.cuts.split(","), given.arguments)
    else:
        scale(given.rows, given.cut_minutes, given.keep)
