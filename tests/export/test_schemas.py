import json
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest
from jsonschema import Draft202012Validator, ValidationError

from advisor.export.schemas import documents
from tests.programs import Mosquitto, tss_advisor, wait_for
from tests.service.rig import Subscriber, log_of, overtaking, overtaking_inbound

ROOT = Path(__file__).parents[2]
SCHEMAS = {path.stem: json.loads(path.read_text()) for path in (ROOT / "docs/schemas").glob("*.json")}
MANUAL = (ROOT / "docs/messages.md").read_text()
CHANNELS = SCHEMAS["asyncapi"]["channels"]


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
    assert made == SCHEMAS, "run: python -m advisor.export.schemas docs/schemas"


def test_every_published_message_fits_its_schema_its_topic_and_its_quality_of_service(replayed):
    heard, _ = replayed
    assert {each.body["type"] for each in heard} == set(CHANNELS)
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
    assert f"200000001 {first['text']}" in said and f"200000001 ended: {last['reason']}" in said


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
def test_the_manual_names_every_topic_and_field(kind):
    assert CHANNELS[kind]["address"].replace("{", "<").replace("}", ">") in MANUAL
    assert not [field for field in SCHEMAS[kind]["properties"] if f"`{field}`" not in MANUAL]


def test_the_example_in_the_manual_is_a_valid_message():
    validate(json.loads(re.search(r"```json\n(.*?)```", MANUAL, re.DOTALL)[1]), "advisory")
