import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator, ValidationError

from advisor.export.schemas import documents
from advisor.messages.inputs import read_input
from tests.programs import Mosquitto, tss_advisor, wait_for
from tests.service.rig import Subscriber, log_of, overtaking, overtaking_inbound

ROOT = Path(__file__).parents[2]
SCHEMAS = {path.stem: json.loads(path.read_text()) for path in (ROOT / "docs/schemas").glob("*.json")}
MANUAL = (ROOT / "docs/messages.md").read_text()
CHANNELS = SCHEMAS["asyncapi"]["channels"]
INPUT_CHANNELS = {"commands", "from_ship"}
RELEASED_VALUES = {
    "Action": {"alter_course", "reduce_speed", "alter_course_and_reduce_speed", "stand_on"},
    "Urgency": {"routine", "urgent"},
    "Compliance": {"awaited", "complying", "not_complying"},
    "State": {"active", "ended"},
    "Meeting": {"head-on", "crossing", "overtaking", "stationary"},
}


def validate(document, name):
    Draft202012Validator.check_schema(SCHEMAS[name])
    Draft202012Validator(SCHEMAS[name]).validate(document)


@pytest.fixture(scope="module")
def replayed(tmp_path_factory):
    """What Mosquitto hands on of an overtaking and a wrong-way ship, and what the manual's subscriber says."""
    folder = tmp_path_factory.mktemp("schemas")
    inbound = overtaking_inbound()[1]
    log, script, said = folder / "traffic.nmea", folder / "subscriber.py", folder / "said.txt"
    wrong_way = replace(inbound, course_deg=inbound.course_deg - 180)
    log.write_text(log_of([*overtaking(), wrong_way], 4_000_000_000, range(0, 240, 10)))  # valid for years to come
    with log.open("a") as more:
        more.write('{"type": "acknowledge", "id": "nothing", "time": "2096-10-02T07:07:00Z"}\n')
    script.write_text(re.search(r"```python\n(.*?)```", MANUAL, re.DOTALL)[1])
    with Mosquitto(folder) as broker, said.open("w") as out:
        subscriber = Subscriber(broker.port)
        probe = {"mmsi": 1, "state": "ended", "reason": "is anyone there"}
        subscriber.publish("tss/probe/advisories/1", json.dumps(probe), retain=True)
        listener = subprocess.Popen([sys.executable, script, "127.0.0.1", str(broker.port)], stdout=out)
        try:
            wait_for(said.read_text, what="the manual's subscriber")
            done = tss_advisor("replay", log, "--chart", "gdansk", "--broker", broker.url)
            assert done.returncode == 0, done.stderr
            subscriber.await_status("offline")
            wait_for(lambda: "200000001 ended" in said.read_text(), what="the end of the advice")
        finally:
            listener.kill()
            listener.wait()
            subscriber.close()
    return [heard for heard in subscriber.heard if heard.body and "probe" not in heard.topic], said.read_text()


def test_the_schemas_in_the_docs_are_those_of_the_models():
    made = {name.removesuffix(".json"): document for name, document in documents().items()}
    assert made == SCHEMAS, "run `make docs`"


def test_every_published_message_fits_its_schema_its_topic_and_its_quality_of_service(replayed):
    heard, _ = replayed
    assert {each.body["type"] for each in heard} == CHANNELS.keys() - INPUT_CHANNELS
    for each in heard:
        kind = each.body["type"]
        validate(each.body, kind)
        assert each.topic == CHANNELS[kind]["address"].format(**each.body | {"area": "gdansk"})
        assert each.qos == SCHEMAS["asyncapi"]["operations"][f"send_{kind}"]["bindings"]["mqtt"]["qos"]


def test_a_message_may_gain_a_field_but_not_lose_one(replayed):
    advisory = next(each.body for each in replayed[0] if each.body["type"] == "advisory")
    validate(advisory | {"new_field": 1}, "advisory")
    with pytest.raises(ValidationError, match="valid_until"):
        validate({key: value for key, value in advisory.items() if key != "valid_until"}, "advisory")


def test_the_subscriber_in_the_manual_prints_the_advice_and_its_end(replayed):
    heard, said = replayed
    first, *_, last = (each.body for each in heard if each.topic.endswith("advisories/200000001"))
    assert f"200000001 {first['call']}" in said and f"200000001 ended: {last['reason']}" in said


def test_the_bundled_scenarios_and_real_plans_fit_their_schemas():
    scenarios = ROOT / "config/scenarios"
    for path in scenarios.glob("*.json"):
        validate(json.loads(path.read_text()), "scenario")
    printed = tss_advisor("plan", scenarios / "crossing.json", scenarios / "too-late.json").stdout
    plans = [json.loads(line) for line in printed.splitlines()]
    assert [plan["acceptable"] for plan in plans] == [True, False]
    for plan in plans:
        validate(plan, "plan")


@pytest.mark.parametrize("slip", [{"lat": 91}, {"speed_kn": -1}, {"sped_kn": 10}])
def test_the_scenario_schema_catches_a_slip(slip):
    scenario = json.loads((ROOT / "config/scenarios/crossing.json").read_text())
    scenario["ships"][0] |= slip
    with pytest.raises(ValidationError):
        validate(scenario, "scenario")


@pytest.mark.parametrize("kind", CHANNELS)
def test_the_manual_names_every_topic(kind):
    assert CHANNELS[kind]["address"].replace("{", "<").replace("}", ">") in MANUAL


def test_no_released_list_of_values_has_grown():
    parts = SCHEMAS["advisory"]["$defs"] | SCHEMAS["encounter"]["$defs"]
    assert {name: set(parts[name]["enum"]) for name in RELEASED_VALUES} == RELEASED_VALUES
    assert SCHEMAS["status"]["properties"]["state"]["enum"] == ["online", "degraded", "offline"]


def test_the_inputs_in_the_manual_fit_the_schema_of_their_topic_and_are_taken():
    examples = re.findall(r"-t tss/demo/(\S+) -m '(.*)'", MANUAL)
    assert {topic.partition("/")[0] for topic, _ in examples} == {"commands", "from"}
    for topic, text in examples:
        sender = int(topic.removeprefix("from/")) if topic != "commands" else None
        validate(json.loads(text), "ship_input" if sender else "input")
        assert read_input(json.loads(text), sender)


def test_a_ships_schema_does_not_let_her_speak_for_the_watch():
    with pytest.raises(ValidationError):
        validate({"type": "reply", "advisory": "a", "revision": 1, "answer": "passed"}, "ship_input")


def test_forecasts_fit_their_schema(tmp_path):
    (log := tmp_path / "traffic.nmea").write_text(log_of(overtaking(), 1_700_000_000, range(0, 120, 10)))
    forecasts = tss_advisor("forecast", log, "--chart", "gdansk").stdout.splitlines()
    assert forecasts
    for line in forecasts:
        validate(json.loads(line), "forecast")
