"""The processor time of a replay with advice, start-up aside, beside that of another release.

    python benchmarks/replay_speed.py [--beside CHECKOUT] LOG [FLAGS OF REPLAY...]

CHECKOUT is another checkout with its own .venv. Start-up is the time of a replay of the log's first few lines. The
two run at once on one core, this checkout over and over until the other is done, so that a machine whose speed varies
slows both alike.
"""

import argparse
import gzip
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from pathlib import Path
from statistics import mean

FIRST_LINES = 8


def cpu_s(program: Path, log: Path, flags: list[str]) -> float:
    with tempfile.TemporaryFile() as errors:
        replay = subprocess.Popen([program, "replay", log, "--json", *flags], stdout=subprocess.DEVNULL, stderr=errors)
        _, replay.returncode, used = os.wait4(replay.pid, 0)
        if replay.returncode:
            errors.seek(0)
            sys.exit(errors.read().decode())
    return used.ru_utime + used.ru_stime


def start_and_replay_s(program: Path, start: Path, log: Path, flags: list[str]) -> tuple[float, float]:
    start_up_s = cpu_s(program, start, flags)
    return start_up_s, cpu_s(program, log, flags) - start_up_s


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT")
    parser.add_argument("log", type=Path)
    given, flags = parser.parse_known_args()
    ours = Path(sys.executable).with_name("tss-advisor")
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    with (
        tempfile.TemporaryDirectory() as folder,
        (gzip.open if given.log.suffix == ".gz" else open)(given.log, "rb") as log,
        ThreadPoolExecutor() as threads,
    ):
        start, beside = Path(folder, "start"), None
        start.write_bytes(b"".join(islice(log, FIRST_LINES)))
        cpu_s(ours, start, flags)  # it may have to compile
        if given.beside:
            theirs = given.beside / ".venv/bin/tss-advisor"
            cpu_s(theirs, start, flags)
            beside = threads.submit(start_and_replay_s, theirs, start, given.log, flags)
        runs = [start_and_replay_s(ours, start, given.log, flags)]
        while beside and not beside.done():
            runs.append(start_and_replay_s(ours, start, given.log, flags))
    start_up_s, replay_s = map(mean, zip(*runs, strict=True))
    print(f"this checkout: {replay_s:.1f} s, and {start_up_s:.1f} s to start (runs: {len(runs)})")
    if beside:
        start_up_s, their_s = beside.result()
        print(f"{given.beside}: {their_s:.1f} s, and {start_up_s:.1f} s to start\nratio: {replay_s / their_s:.3f}")


if __name__ == "__main__":
    main()
