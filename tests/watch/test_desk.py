import json
from typing import get_args

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor.chart.model import Chart
from advisor.messages.inputs import Input
from advisor.watch import desk
from advisor.watch.core import Core
from ingest.recording import INPUT_TYPES
from tests.advice.watch import ALFA, BRAVO, Watch

LINE = [{"lat": 0.0, "lon": 0.0}, {"lat": 0.2, "lon": 0.0}]


@pytest.fixture
def watch():
    """A crossing in which ALFA gives way."""
    return Watch(advice=None).add(ALFA, -1.5j, 0).add(BRAVO, 1.5, 270).run(30)


def tell(watch, **document):
    result, messages = watch.core.take_input(document, watch.now)
    watch.tell(messages)
    return result


def encounters(watch):
    return [each for each in watch.run(10).core.current() if each.type == "encounter"]


@pytest.mark.parametrize(
    ("command", "give_way"),
    [
        ({"type": "company", "mmsis": [ALFA, BRAVO], "minutes": 60}, []),
        ({"type": "visibility", "restricted": True}, [(ALFA, BRAVO)]),
        ({"type": "particulars", "mmsi": ALFA, "status": "not_under_command"}, [(BRAVO,)]),
    ],
)
def test_a_command_holds_until_it_is_undone(watch, command, give_way):
    result = tell(watch, **command)
    assert [each.give_way for each in encounters(watch)] == give_way
    assert tell(watch, type="undo", id=result.id).ok and not watch.core.desk.in_force
    assert [each.give_way for each in encounters(watch.run(30))] == [(ALFA,)]


def test_a_company_runs_out_and_the_largest_can_still_be_undone(watch):
    tell(watch, type="company", mmsis=[ALFA, BRAVO], minutes=1)
    assert not encounters(watch) and encounters(watch.run(90)) and not watch.core.desk.in_force
    fleet = tell(watch, type="company", mmsis=list(range(ALFA, ALFA + 20)), minutes=1)
    assert tell(watch, type="undo", id=fleet.id).ok


def test_particulars_add_up_and_null_takes_one_back(watch):
    tell(watch, type="particulars", mmsi=ALFA, length_m=400, status="towing_astern")
    assert tell(watch, type="particulars", mmsi=ALFA, beam_m=30, status=None).text == "ALFA: length 400 m, beam 30 m."
    target = watch.core.picture.target(ALFA, watch.now)
    assert (target.length_m, target.beam_m, target.status) == (400, 30, "under_way")


def test_past_the_limit_nothing_more_is_put_in_force(watch, monkeypatch):
    monkeypatch.setattr(desk, "MOST_IN_FORCE", 1)
    assert [tell(watch, type="route", mmsi=mmsi, waypoints=LINE).ok for mmsi in (ALFA, BRAVO, ALFA)] == [
        True,
        False,
        True,
    ]


VALUES = st.recursive(
    st.sampled_from(
        [None, True, ALFA, BRAVO, -1, 0, 5, 1e400, 10**30, "", "\ud800", "accepted", "visibility", "<gpx/>", LINE]
    ),
    lambda inner: st.lists(inner, max_size=3),
    max_leaves=3,
)
FIELDS = sorted({name for kind in get_args(Input) for name in kind.model_fields} - {"type"})


@given(
    st.sampled_from(INPUT_TYPES) | VALUES,
    st.dictionaries(st.sampled_from(FIELDS), VALUES),
    st.sampled_from([None, ALFA]),
)
def test_any_input_gets_a_result_that_can_be_published_and_a_refusal_changes_nothing(kind, fields, sender):
    core = Core(Chart(), advice=None)
    result, _ = core.take_input({"type": kind, **fields}, 0.0, sender)
    assert json.loads(result.to_json())["ok"] or (result.reason and not core.desk.in_force)
