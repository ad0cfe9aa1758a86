"""Holds `survey` against `replay --no-advice`, and measures how it scales.

python benchmarks/survey.py same [--cuts 7,60,360] -- LOG... --chart CHART
python benchmarks/survey.py scale [--rows 20000000] [--keep FOLDER]
python benchmarks/survey.py growth [the same flags]

`same` runs a survey for each length of cut, with one worker and two in turn. The others make up the archive of
archive.py, which needs 5 GB under TMPDIR unless it is kept.

`scale` surveys it with one worker and then with two, each pinned to a core.

`growth` compares it with an archive of a tenth of the rows. A machine's speed can drift by a third within minutes,
which would hide the answer. So the two share one core, and the small survey is run again and again until the large one
ends. Each is charged the processor time of its command, and of its scheduler and worker once those stand ready.
"""

import argparse
import csv
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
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
            flags = ["--out", out, "--jobs", str(1 + number % 2), *["--cut-minutes", minutes] * (minutes != "even")]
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
    """Gives the scheduler's address, its process and the workers', once they have loaded the product."""
    with ExitStack() as stack:

        def start(*arguments):
            process = stack.enter_context(subprocess.Popen([*DASK, *arguments, "--scheduler-file", file], **QUIET))
            stack.callback(process.terminate)
            return psutil.Process(process.pid)

        file, local = Path(folder, "scheduler.json"), ("--host", "127.0.0.1", "--no-dashboard")
        scheduler = start("scheduler", *local, "--port", "0", "--dashboard-address", "127.0.0.1:0")
        flags = "--nthreads", "1", "--no-nanny", "--preload", "advisor.survey.run", "--dashboard-address", "127.0.0.1:0"
        workers = [start("worker", *local, *flags) for _ in range(count)]
        for worker, core in zip(workers, psutil.Process().cpu_affinity(), strict=False):
            worker.cpu_affinity([core])
        with Client(scheduler_file=file, set_as_default=False) as client:
            client.wait_for_workers(count)
            address = client.scheduler.address
        yield address, scheduler, workers


def survey_command(archive, out, address):
    flags = f"--bbox={','.join(map(str, AREA))}", "--out", out, "--scheduler", address
    return [*ADVISOR, "survey", archive, *flags]


def cpu_s(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def made_up(folder, rows):
    if not (path := Path(folder, f"archive-{rows}.csv")).exists():
        write_archive(path, rows)
    return path


def time_survey(archive, rows, count):
    """Prints one line, and gives the seconds in all and the workers' processor seconds for reading."""
    with tempfile.TemporaryDirectory() as out, pinned_cluster(count, out) as (address, _, workers):
        used = lambda: cpu_s(workers)  # noqa: E731
        busy = lambda: sum(psutil.cpu_times()) - psutil.cpu_times().idle - psutil.cpu_times().iowait  # noqa: E731
        ours = lambda: used() + sum(os.times()[2:4])  # noqa: E731
        started, before, others, ends, read_s = time.monotonic(), used(), busy() - ours(), {}, 0.0
        with subprocess.Popen(survey_command(archive, out, address), stderr=subprocess.PIPE, text=True) as survey:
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


def scale(rows, folder):
    archive, started = made_up(folder, rows), time.process_time()
    bare_csv(archive)
    bare_s = time.process_time() - started
    print("Seconds; `CPU` is the workers', and `others` is the cores that the rest of the machine kept busy.")
    print(f"{'rows':>11} workers   total    read  detect    rest     CPU  peak MB  others encounters")
    (one_s, read_s), (two_s, _) = (time_survey(archive, rows, count) for count in (1, 2))
    print(
        f"Reading, cutting and storing ran at {bare_s / read_s:.2f} of the rate of bare pyarrow.csv ({bare_s:.1f} s)."
    )
    print(f"Two workers were {one_s / two_s:.2f} times as fast as one.")


def survey_cpu_s(archive):
    """The processor seconds of a survey with one worker: the command's own, and its cluster's."""
    with tempfile.TemporaryDirectory() as out, pinned_cluster(1, out) as (address, scheduler, workers):
        before = cpu_s([scheduler, *workers])
        with subprocess.Popen(survey_command(archive, out, address), **QUIET) as survey:
            _, status, usage = os.wait4(survey.pid, 0)
        assert status == 0, f"the survey of {archive} failed"
        return usage.ru_utime + usage.ru_stime, cpu_s([scheduler, *workers]) - before


def growth(rows, folder):
    small, large = made_up(folder, rows // 10), made_up(folder, rows)
    os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])  # every process that starts from here inherits it
    with ThreadPoolExecutor(1) as pool:
        running, runs = pool.submit(survey_cpu_s, large), []
        while not runs or not running.done():
            runs.append(survey_cpu_s(small))
    print(f"{'rows':>11} command cluster")
    for count, (command_s, cluster_s) in [*((rows // 10, run) for run in runs), (rows, running.result())]:
        print(f"{count:11,}{command_s:8.1f}{cluster_s:8.1f}")
    # A slow spell holds fewer runs than a quick one, so this mean weighs the spells as the large survey met them.
    print(f"Ten times the rows took {sum(running.result()) / statistics.mean(map(sum, runs)):.1f} times as long.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    commands = parser.add_subparsers(dest="command", required=True)
    (first := commands.add_parser("same")).add_argument(
        "--cuts", default="7,60,360,even", help="in minutes, or `even` for its own choice"
    )
    first.add_argument("arguments", nargs="+", help="for both commands")
    for measure in (scale, growth):
        (each := commands.add_parser(measure.__name__)).set_defaults(measure=measure)
        each.add_argument("--rows", type=int, default=20_000_000)
        each.add_argument("--keep", type=Path, help="a folder in which to keep the archives for the next run")
    given = parser.parse_args()
    if given.command == "same":
        same(given.cuts.split(","), given.arguments)
    else:
        with tempfile.TemporaryDirectory() as scratch:
            given.measure(given.rows, given.keep or scratch)
