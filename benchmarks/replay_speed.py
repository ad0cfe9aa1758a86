"""The processor time of a replay with advice, start-up aside, beside that of another release.

    python benchmarks/replay_speed.py [--beside CHECKOUT] LOG [FLAGS OF REPLAY...]

CHECKOUT is another checkout with its own .venv. Start-up is the time of a replay of the log's first few lines.
"""

import argparse
import gzip
import resource
import subprocess
import sys
import tempfile
from itertools import islice
from pathlib import Path

FIRST_LINES = 8


def cpu_s(program: Path, log: Path, flags: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([program, "replay", log, "--json", *flags], stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    if done.returncode:
        sys.exit(done.stderr.decode())
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--beside", type=Path, metavar="CHECKOUT")
    parser.add_argument("log", type=Path)
    given, flags = parser.parse_known_args()
    programs = {"this checkout": Path(sys.executable).with_name("tss-advisor")}
    if given.beside:
        programs[str(given.beside)] = given.beside / ".venv/bin/tss-advisor"
    with (
        tempfile.TemporaryDirectory() as folder,
        (gzip.open if given.log.suffix == ".gz" else open)(given.log, "rb") as log,
    ):
        start = Path(folder, "start")
        start.write_bytes(b"".join(islice(log, FIRST_LINES)))
        times = []
        for name, program in programs.items():
            start_up_s = min(cpu_s(program, start, flags) for _ in range(2))  # the first may have to compile
            times.append(cpu_s(program, given.log, flags) - start_up_s)
            print(f"{name}: {times[-1]:.1f} s, and {start_up_s:.1f} s to start")
    if given.beside:
        print(f"ratio: {times[0] / times[1]:.3f}")


if __name__ == "__main__":
    main()
