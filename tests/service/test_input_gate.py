"""Inputs over MQTT, against the real process and a real Mosquitto, and the gate's limits alone."""

import json
import time
from datetime import datetime

import pytest

from advisor.messages.inputs import MOST_BYTES
from advisor.service import input_gate, rate_limit
from advisor.service.input_gate import InputGate, Verdict
from advisor.service.rate_limit import RateLimit
from tests.programs import tss_advisor, wait_for
from tests.service.rig import station_of

ALFA, BRAVO = 200000001, 200000002
COMMANDS, FROM_ALFA, FROM_BRAVO = (f"tss/gdansk/{end}" for end in ("commands", f"from/{ALFA}", f"from/{BRAVO}"))
FOG = {"type": "visibility", "restricted": True}


def long_rtz():
    """Too long for a line of a recording."""
    points = (
        f'<waypoint name="{"x" * 200}"><position lat="{54.4 + k / 1000}" lon="{19 + k / 1000}"/></waypoint>'
        for k in range(400)
    )
    return f'<route xmlns="http://www.cirm.org/RTZ/1/1"><waypoints>{"".join(points)}</waypoints></route>'


def test_every_input_works_over_mqtt_and_a_replay_of_the_recording_takes_each_at_its_time(harbour):
    _, _, advisor, subscriber = harbour.watch("--record", harbour.folder / "kept")
    advice, (encounter,) = subscriber.await_advice(), subscriber.holds("encounters")
    reply = {"type": "reply", "advisory": advice["id"], "revision": advice["revision"]}
    line = [{"lat": 54.4, "lon": 18.95}, {"lat": 54.61, "lon": 19.125}]
    wait_for(lambda: subscriber.on(f"traffic/{ALFA}")[1:])  # a replay needs its first second to give the advice

    def holds(kind, name, field, value):
        return lambda: subscriber.holds(kind).get(str(name), {}).get(field) == value

    def in_force(name):
        return lambda: name in [fact["id"] for fact in json.loads(advisor.get("/page/picture.json")[1])["in_force"]]

    steps = [
        (
            COMMANDS,
            reply | {"mmsi": ALFA, "answer": "passed", "by": "Anna"},
            holds("advisories", ALFA, "receipt", "passed"),
        ),
        (FROM_ALFA, reply | {"answer": "accepted"}, holds("advisories", ALFA, "receipt", "accepted")),
        (COMMANDS, {"type": "acknowledge", "id": encounter}, holds("encounters", encounter, "acknowledged", True)),
        (
            COMMANDS,
            {"type": "shelve", "id": encounter, "minutes": 5},
            lambda: subscriber.on(encounter)[-1]["shelved_until"],
        ),
        (FROM_BRAVO, {"type": "route", "waypoints": line}, in_force(f"route-{BRAVO}")),
        (COMMANDS, {"type": "route", "mmsi": 200000009, "rtz": long_rtz()}, in_force("route-200000009")),
        (COMMANDS, {"type": "particulars", "mmsi": BRAVO, "length_m": 150}, holds("traffic", BRAVO, "length_m", 150)),
        (COMMANDS, FOG, in_force("visibility")),
        (COMMANDS, {"type": "undo", "id": "visibility"}, lambda: not in_force("visibility")()),
        (
            COMMANDS,
            {"type": "company", "mmsis": [ALFA, BRAVO], "minutes": 60},
            lambda: not subscriber.holds("encounters"),
        ),
    ]
    for topic, document, shows in steps:
        assert subscriber.ask(topic, document)["reason"] is None
        wait_for(shows, what=f"the effect of {document['type']}")
    time.sleep(2)  # a replay looks at whole seconds, so it may end the encounter a moment later than the daemon did
    assert not subscriber.ask(COMMANDS, {"type": "acknowledge", "id": encounter})["ok"]
    assert advisor.stop() == 0

    replayed = tss_advisor("replay", harbour.folder / "kept", "--chart", "gdansk")
    again, live = (
        [each for each in map(json.loads, replayed.stdout.splitlines()) if each["type"] == "result"],
        subscriber.on("/results"),
    )
    assert [each["name"] for each in live[:3]] == ["Anna", "TEST 1", "the watch"]
    assert [(each["request"], each["ok"], each["name"]) for each in again] == [
        (each["request"], each["ok"], each["name"]) for each in live
    ]
    for first, second in zip(live, again, strict=True):
        assert abs(datetime.fromisoformat(second["time"]) - datetime.fromisoformat(first["time"])).seconds <= 1


def test_what_is_retained_bad_too_large_too_frequent_or_for_another_ship_changes_nothing(harbour):
    broker = harbour.broker()
    subscriber = harbour.subscriber(broker.port)
    subscriber.publish(COMMANDS, json.dumps(FOG), retain=True)
    advisor = harbour.run(harbour.feed(), broker.url)
    advice = subscriber.await_advice()
    subscriber.publish(COMMANDS, json.dumps(FOG | {"by": "while it runs"}), retain=True)
    subscriber.publish(COMMANDS, "", retain=True)

    reply = {"type": "reply", "advisory": advice["id"], "revision": advice["revision"], "answer": "declined"}
    assert "no ship may speak for another" in subscriber.ask(FROM_BRAVO, reply | {"mmsi": ALFA})["reason"]
    assert "has no advisory with this id" in subscriber.ask(FROM_BRAVO, reply)["reason"]
    assert "a ship may only" in subscriber.ask(FROM_BRAVO, FOG)["reason"]
    for topic, payload in (
        (COMMANDS, "{"),
        (COMMANDS, json.dumps(FOG) + " " * MOST_BYTES),
        ("tss/gdansk/from/x", "{}"),
    ):
        subscriber.publish(topic, payload)
    flood = [subscriber.ask(FROM_ALFA, {"type": "reply"})["reason"] for _ in range(input_gate.FROM_A_SHIP)]
    assert "too many" not in flood[-1] and "too many inputs" in subscriber.ask(FROM_ALFA, reply)["reason"]

    results = subscriber.on("/results")
    assert len(results) == 7 + len(flood) and not any(each["ok"] for each in results)
    assert [each["reason"][:17] for each in results[3:6]] == [
        "it is not JSON: E",
        "it is over the li",
        "the topic should ",
    ]
    assert advisor.metric("tss_inputs_total", outcome="retained") == 2 and "a retained input is ignored" in advisor.log
    assert not json.loads(advisor.get("/page/picture.json")[1])["in_force"]
    assert subscriber.await_advice()["receipt"] == "proposed"
    assert subscriber.ask(COMMANDS, FOG)["ok"]  # one ship's flood does not shut out the watch


def test_an_input_that_comes_before_the_state_is_recalled_is_refused_with_that_reason():
    station, _ = station_of(no_advice=True)
    station.settled.clear()
    verdict, result = InputGate(station).from_desk("commands", json.dumps(FOG).encode())
    assert verdict is Verdict.TOO_EARLY and "starting" in result.reason and not station.core.desk.in_force


@pytest.mark.parametrize("window_s", [60, 0])
def test_a_limit_holds_for_each_key_and_for_all_until_its_window_has_passed(monkeypatch, window_s):
    monkeypatch.setattr(rate_limit, "WINDOW_S", window_s)
    limit = RateLimit(2, 3)
    assert [limit.take(key) for key in "aaabb"] == ([True, True, False, True, False] if window_s else [True] * 5)
