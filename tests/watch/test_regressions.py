"""Made-up logs, each beside all that a replay of it should print, as gpsd keeps its regression tests.

After a change that is meant to alter the messages, `make expected` writes them anew: read the difference before you
commit it. To add a case, put a log into tests/data/regressions, or describe it in record_regressions.py.
 One whose name ends in "-open" has no chart.
"""

import json
import os
from pathlib import Path

import pytest
from pytest import approx

from advisor.advice.state import Outcome
from advisor.risk.conflict import Ending
from advisor.rules.encounters import Meeting
from tests.watch.replaying import replayed

FOLDER = Path(__file__).parents[1] / "data" / "regressions"
LOGS = sorted(path for path in FOLDER.iterdir() if path.suffix != ".expected")
DRIFTING = ("cpa_nm", "tcpa_s")  # whose last digit may differ from one processor to another


def gist(message):
    """What a person or a program acts on."""
    fields = "time type mmsi mmsis state reason kind level give_way cpa_nm tcpa_s"
    fields += " revision action acceptable receipt compliance orders call"
    return {name: message[name] for name in fields.split() if message.get(name) is not None}


def news(messages):
    """Leaves out each renewal that says nothing new."""
    last = {}
    for message in messages:
        state = {name: value for name, value in gist(message).items() if name not in ("time", "call", *DRIFTING)}
        state["orders"] = len(message.get("orders", ()))
        if last.get((message["type"], message["id"])) != state:
            last[message["type"], message["id"]] = state
            yield gist(message)


def test_there_is_a_log_for_each_kind_of_meeting_and_of_ending():
    said = [json.loads(line) for path in FOLDER.glob("*.expected") for line in path.read_text().splitlines()]
    rare = {Outcome.SHIP_LOST, Outcome.WAY_BACK_NOT_CLEAR}  # no small log gives these: see test_lifecycle.py
    assert {*Meeting} <= {each.get("kind") for each in said} and len(LOGS) >= 30
    assert {*Outcome, "source_lost"} - {each.get("reason") for each in said if each["type"] == "advisory"} == rare
    assert {*Ending} - {each.get("reason") for each in said if each["type"] == "encounter"} == {Ending.DISPLACED}


@pytest.mark.parametrize("log", LOGS, ids=lambda path: path.stem)
def test_a_log_gives_the_messages_that_are_expected(log):
    said = list(news(replayed(log, *(() if log.stem.endswith("-open") else ("--chart", "bornholmsgat")))))
    if os.environ.get("WRITE_EXPECTED"):
        log.with_suffix(".expected").write_text("".join(json.dumps(each) + "\n" for each in said))
    expected = [json.loads(line) for line in log.with_suffix(".expected").read_text().splitlines()]
    assert said
    assert said == [
        each | {name: approx(each[name], 0.02, 0.002) for name in DRIFTING if name in each} for each in expected
    ]
