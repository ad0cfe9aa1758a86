"""The second promise: what users stored with a release opens, whole."""

import tomllib
from datetime import datetime, timedelta

from tests.promises import introspect
from tests.promises.releases import losses


def test_every_key_of_its_settings_file_is_read_as_it_was(release):
    as_read, defaults = release.read("settings-as-read.json"), release.interface["settings"]
    assert all(as_read[key] != default for key, default in defaults.items()), "the file should set every key"
    assert losses(as_read, introspect.settings_in(release.folder / "settings.toml")) == []


def test_a_copy_of_its_example_settings_gives_the_values_in_it(release):
    path = release.folder / "example-settings.toml"
    written = {}
    for name, value in tomllib.loads(path.read_text(encoding="utf-8")).items():
        written |= {f"{name}.{key}": each for key, each in value.items()} if isinstance(value, dict) else {name: value}
    assert written
    assert losses(written, introspect.settings_in(path)) == []


def test_its_chart_has_every_part_and_property(release, client):
    (chart,) = client.lines("chart", release.folder / "chart.geojson")
    assert losses(release.read("chart.geojson"), chart) == []


def test_its_scenario_has_every_field(release):
    assert losses(release.read("scenario.json"), introspect.scenario_in(release.folder / "scenario.json")) == []


def test_its_recording_has_every_report(release, client):
    reports = client.lines("decode", release.folder / "recording")
    assert reports
    released = release.lines("decoded.jsonl")
    for old, new in zip(released, reports, strict=True):
        # A message of several sentences has the time of its last, as the daemon gave it. 0.1.0 read that of its first.
        assert abs(datetime.fromisoformat(old["time"]) - datetime.fromisoformat(new["time"])) < timedelta(seconds=0.1)
        new["time"] = old["time"]
    assert losses(released, reports) == []


def test_its_recording_replays_to_the_encounter_advice_and_alert_that_were_recorded(release, client):
    def gist(messages):
        return {
            "encounters": {(*m["mmsis"], m["kind"], *m["give_way"]) for m in messages if m["type"] == "encounter"},
            "told to act": {m["mmsi"] for m in messages if m["type"] == "advisory" and m["action"] != "stand_on"},
            "alerts": {(m["mmsi"], m["kind"]) for m in messages if m["type"] == "alert"},
        }

    recorded = gist([line["message"] for line in release.lines("recording/*") if line.get("message")])
    replayed = client.lines("replay", release.folder / "recording", "--chart", release.folder / "chart.geojson")
    assert all(recorded.values())
    assert gist(replayed) == recorded
