"""The first promise: a program that was written against a release keeps working."""

import json

import pytest

from tests.promises import introspect, traffic
from tests.promises.client import TYPES, Client
from tests.promises.releases import NAMES, Release, losses

NOON = 1_767_268_800


def test_every_command_and_flag_is_offered_and_nothing_more_is_required(release):
    def required(parameters):
        return {name for name, parameter in parameters.items() if parameter.pop("required")}

    old, new = release.interface["commands"], introspect.commands()
    assert old.keys() <= new.keys()
    for command in old:
        assert required(new[command]) <= required(old[command]), command
    assert losses(old, new) == []


def test_every_setting_is_offered(release):
    assert release.interface["settings"].keys() <= introspect.default_settings().keys()


def test_a_setting_that_is_left_out_has_the_same_default(release):
    assert losses(release.interface["settings"], introspect.default_settings()) == []


def test_every_setting_can_be_given_in_the_environment(release, monkeypatch):
    given = release.read("settings-as-read.json")
    given["broker_password_file"] = str(release.folder / given["broker_password_file"])
    for key, value in given.items():
        text = ",".join(map(str, value)) if isinstance(value, list) else str(value)
        monkeypatch.setenv(f"TSS_{key.replace('.', '__').upper()}", text)
    assert losses(given, introspect.settings_in()) == []


def test_every_bundled_chart_and_scenario_is_still_there(release):
    for kind, names in release.interface["bundled"].items():
        assert set(names) <= set(introspect.bundled()[kind])


def test_the_python_api_takes_the_same_calls_and_has_the_same_attributes(release):
    today = introspect.api()
    assert release.interface["api"].keys() <= today.keys()
    for name, old in release.interface["api"].items():
        new = today[name]
        if "parameters" in old:
            count = len(old["parameters"])
            assert new["parameters"][:count] == old["parameters"], name
            assert all(added["default"] for added in new["parameters"][count:]), name
        else:
            assert set(old["bases"]) <= set(new["bases"]), name
            assert set(old["attributes"]) <= set(new["attributes"]), name


def test_plan_prints_what_its_schema_accepts_and_exports_the_same_files(release, client):
    (plan,) = client.lines("plan", release.folder / "scenario.json", "--export", "exported")
    assert release.refusals([plan], "plan") == []
    assert [(ship["id"], ship["manoeuvres"]) for ship in plan["ships"]] == [
        (ship["id"], ship["manoeuvres"]) for ship in release.read("plan.json")["ships"]
    ]
    assert set(release.interface["exports"]) <= {path.name for path in (client.folder / "exported").iterdir()}


def test_plan_exits_with_1_for_a_plan_that_is_not_acceptable_and_2_for_bad_input(release, client):
    too_late = client.run("plan", "too-late", "--json")
    assert (too_late.returncode, client.run("plan", "missing.json").returncode) == (1, 2)
    assert release.refusals([json.loads(too_late.stdout)], "plan") == []


def test_simulate_prints_every_field_with_its_type(release, client):
    def types(value):
        if isinstance(value, dict):
            return {key: types(each) for key, each in value.items() if each is not None}
        return [types(each) for each in value] if isinstance(value, list) else type(value).__name__

    (outcome,) = client.lines("simulate", release.folder / "scenario.json")
    assert losses(types(release.read("simulation.json")), types(outcome)) == []


def test_replay_prints_only_messages_that_its_schemas_accept_from_first_warning_to_last(release, client):
    """No ship heeds her advice, so it grows urgent, two ships collide, and everything comes to an end."""
    lines = (f"{NOON + t} {line}\n" for t in range(0, 720, 10) for line in traffic.sentences(t))
    (client.folder / "log.nmea").write_text("".join(lines))
    messages = client.lines("replay", "log.nmea", "--chart", release.folder / "chart.geojson")
    seen = {(message["type"], message["state"]) for message in messages}
    assert seen == {(kind, state) for kind in ("encounter", "advisory", "alert") for state in ("active", "ended")}
    assert release.refusals(messages) == []


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    """One run of the real daemon serves all its tests, as an alert takes 20 s of real time."""
    chart = Release(NAMES[-1]).folder / "chart.geojson"
    return Client(tmp_path_factory.mktemp("daemon")).watch(chart, "--record", "recording")


def test_the_daemon_publishes_on_every_topic_with_the_same_qos_and_retention(release, seen):
    assert losses(release.interface["topics"], seen.topics()) == []


def test_all_that_the_daemon_publishes_and_prints_is_accepted_by_the_old_schemas(release, seen):
    published = [body for _, body, _ in seen.messages if body]
    assert {body["type"] for body in published} == set(TYPES)
    assert {body["type"] for body in seen.printed} == {"encounter", "advisory", "alert"}
    assert release.refusals([*published, *seen.printed]) == []


def test_when_the_daemon_is_stopped_it_ends_and_clears_what_stands_and_exits_with_0(seen):
    histories = {}
    for topic, body, _ in seen.messages:
        histories.setdefault(topic, []).append(body and body.get("state"))
    standing = [states for states in histories.values() if "active" in states]
    assert {tuple(states[-2:]) for states in standing} == {("ended", None)}
    assert seen.exit_status == 0


def test_the_daemon_answers_on_every_route(release, seen):
    assert losses(release.interface["routes"], seen.routes()) == []
    assert release.refusals([json.loads(seen.pages["/healthz"][2])], "status") == []


def test_the_daemon_has_every_metric_with_its_type_and_labels(release, seen):
    assert losses(release.interface["metrics"], seen.metrics()) == []
