"""`replay - --step`, where another program holds the clock."""

import json
import subprocess
import sys
from itertools import groupby

import pytest

from tests.programs import TSS_ADVISOR, tss_advisor
from tests.watch.replaying import FAULTS

HEADER, *ROWS = (FAULTS / "25-tankers-head-on.csv").read_text().splitlines()


@pytest.fixture
def tick():
    """Sends lines and a tick, and gives what is printed before the tick comes back."""
    command = [*TSS_ADVISOR, "replay", "-", "--step"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as advisor:

        def exchange(time, *lines):
            print(*lines, json.dumps({"type": "tick", "time": time}), sep="\n", file=advisor.stdin, flush=True)
            said = [json.loads(advisor.stdout.readline())]
            while said[-1]["type"] != "tick":
                said.append(json.loads(advisor.stdout.readline()))
            assert said[-1]["time"] == time
            return said[:-1]

        yield exchange
        advisor.kill()


def test_each_tick_is_answered_with_no_more_input_and_a_reply_is_taken_at_its_time(tick):
    assert tick("2024-05-01T11:59:00Z", HEADER) == []
    for time, rows in groupby(ROWS, lambda row: row.split(",")[1]):
        if said := [each for each in tick(time, *rows) if each["type"] == "advisory"]:
            break
    assert said[0]["time"] == time and said[0]["receipt"] == "proposed"
    reply = {"type": "reply", "time": time, "mmsi": said[0]["mmsi"], "advisory": said[0]["id"], "revision": 1}
    answers = {each["type"]: each for each in tick(time, json.dumps(reply | {"answer": "accepted"}), "not a line")}
    assert answers["result"]["ok"] and answers["advisory"]["receipt"] == "accepted"
    assert tick("no time at all") == []


def test_step_needs_standard_input():
    done = tss_advisor("replay", FAULTS / "25-tankers-head-on.csv", "--step")
    assert done.returncode and "give - as the only log" in done.stderr


def test_with_no_advice_the_planner_is_not_loaded():
    script = """import atexit, sys; from advisor.cli.main import main
atexit.register(lambda: print([name for name in sys.modules if name.startswith("advisor.planning")])); main()"""
    arguments = ["replay", FAULTS / "25-tankers-head-on.csv", "--no-advice", "--json"]
    *said, loaded = subprocess.check_output([sys.executable, "-c", script, *arguments], text=True).splitlines()
    assert said and not any(part in loaded for part in ("live", "evolution", "planner"))
