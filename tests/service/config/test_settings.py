import re
import tomllib
import unicodedata
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from advisor.chart.reading import read_chart
from advisor.files.bundled import CONFIG
from advisor.files.errors import InputError
from advisor.service.config.configuration import defaults, gather_settings
from advisor.service.config.settings import Settings

CLEAN = 'area = "gdańsk"\nfeed_timeout_s = 12.5\n\n[planning]\nspeed_steps = [0.8, 0.6]\n'


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "advisor.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


def complaint(*arguments, **flags):
    with pytest.raises(InputError) as raised:
        gather_settings(*arguments, **flags)
    return str(raised.value)


def test_a_flag_beats_the_environment_which_beats_the_file_which_beats_the_default(saved, monkeypatch):
    path = saved('area = "file"\nfeed_timeout_s = 1\nhttp = "off"\n[planning]\nclearance_m = 1\ndecision_time_s = 1')
    for name, value in {"AREA": "environment", "FEED_TIMEOUT": "2", "PLANNING__CLEARANCE_M": "2"}.items():
        monkeypatch.setenv(f"TSS_{name}", value)
    settings = gather_settings(path, area="flag", http=None)
    assert (settings.area, settings.feed_timeout_s, settings.http, settings.worker_timeout_s) == ("flag", 2, "off", 10)
    assert (settings.planning.clearance_m, settings.planning.decision_time_s) == (2, 1)


def test_the_environment_can_give_lists_and_name_the_file(saved, monkeypatch):
    monkeypatch.setenv("TSS_CONFIG", str(saved(CLEAN)))
    monkeypatch.setenv("TSS_SOURCE", "tcp://a:1,udp://b:2 aisstream://?bbox=1,2,3,4")
    monkeypatch.setenv("TSS_PLANNING__SPEED_STEPS", "0.9, 0.4")
    monkeypatch.setenv("TSS_ADVISOR_PORT", "another program's")
    settings = gather_settings()
    assert settings.source == ("tcp://a:1", "udp://b:2", "aisstream://?bbox=1,2,3,4")
    assert (settings.area, settings.planning.speed_steps) == ("gdańsk", (0.9, 0.4))


def test_the_commented_file_shows_every_setting_at_its_default(saved):
    path = CONFIG / "advisor.toml"
    assert dict(gather_settings(path)) == dict(Settings())
    document = tomllib.loads(re.sub(r"(?m)^# (?=\w+ = )", "", path.read_text(encoding="utf-8")))
    sections = {name: document.pop(name) for name, value in list(document.items()) if isinstance(value, dict)}
    assert {*document, *(f"{name}.{key}" for name in sections for key in sections[name])} == defaults().keys()


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        unicodedata.normalize("NFD", CLEAN),
        CLEAN.replace(" = ", "\u00a0=\u00a0"),
        CLEAN.replace("area", "Area").replace("planning", "PLANNING").replace("feed_timeout_s", "feed-timeout"),
        CLEAN.replace("12.5", '"12.5"') + "\n\n\n",
    ],
)
def test_a_file_as_people_save_it_gives_the_clean_files_settings(saved, content):
    assert gather_settings(saved(content)) == gather_settings(saved(CLEAN))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("feed_timeout_s = 0", "feed_timeout_s: it should be greater than 0"),
        ('feed_timeout_s = ""', "feed_timeout_s: it should be a valid number"),
        ("feed_timeout_s = nan", "feed_timeout_s: it should be a finite number"),
        ("feed_timeout_s = true", "feed_timeout_s: it cannot be true or false"),
        ('feed_timeout_s = "12,5"', "feed_timeout_s: it should be a valid number"),
        ("\nfeed_timeout_s = 12,5", "line 2: feed_timeout_s: a number has a comma"),
        ("feed_timeout_s = 12 s", "line 1: feed_timeout_s: write the number alone"),
        ("area = gdansk", 'line 1: area: text must be in "quotes"'),
        ("area = \u201cgdansk\u201d", "line 1: area: text must be in straight quotes"),
        ('area = "a/#"', "area: it is one level of a topic"),
        ('area = "a"\narea = "b"', "line 2: area: it is given twice"),
        ('area = "a"\nAREA = "b"', "AREA: it is given twice"),
        ('record = "C:\\new\\tracks"', "record: a backslash"),
        ('record = "C:\\Users"', "line 1: record: write a path with /"),
        ("My settings\narea = 'a'", "line 1: write name = value"),
        ('http = "localhost"', "http: write HOST:PORT"),
        ('bbox = "1,2,3"', "bbox: "),
        ('broker = "localhost:1883"', "broker: "),
        ('broker_password = "hunter2"', "A password goes in TSS_BROKER_PASSWORD"),
        ("feed_timeot_s = 5", "feed_timeot_s: there is no such setting. Did you mean feed_timeout_s?"),
        ("decision_time_s = 5", "Did you mean decision_time_s, under [planning]?"),
        ('[risk]\narea = "a"', "Did you mean area, above the first [section]?"),
        ("[risk]\nlook_ahead_s = -1", "risk.look_ahead_s: "),
        ("[advice]\nvalid_for_s = 0", "advice.valid_for_s: "),
        ("[planning]\nspeed_steps = [0.5, 2]", "planning.speed_steps: it should be less than 1"),
        ("[planning]\nmin_alteration_deg = 70", "planning.min_alteration_deg: "),
        ('area = "gdańsk"'.encode("cp1250"), "line 1: byte 0xf1 is not UTF-8"),
        pytest.param("a = " + "[" * 20_000, "nested far deeper", id="deep list"),
        pytest.param("a." * 20_000 + "a = 1", "nested far deeper", id="deep key"),
        pytest.param("#" * 100_000, "limit", id="large"),
    ],
)
def test_a_bad_setting_names_the_file_the_key_and_the_cause(saved, content, words):
    path = saved(content)
    assert complaint(path).startswith(str(path)) and words in complaint(path)


def test_a_bad_flag_or_variable_is_named(monkeypatch):
    assert complaint(feed_timeout="soon").startswith("--feed-timeout: it should be a valid number")
    monkeypatch.setenv("TSS_RISK__LOOK_AHED_S", "5")
    assert complaint() == "TSS_RISK__LOOK_AHED_S: there is no such setting. Did you mean look_ahead_s?"


@pytest.mark.parametrize(
    "line",
    ["broker = mqtt://me:hunter2@host", 'broker = "mqtt://me:hunter2@host:x"', 'source = [["tcp://me:hunter2@h"]]'],
)
def test_an_error_does_not_show_a_password(saved, line):
    assert "hunter2" not in complaint(saved(line))


def test_paths_in_the_file_are_relative_to_the_file(saved):
    path = saved('chart = ["gdansk", "coast.geojson"]\nrecord = "kept"')
    settings = gather_settings(path)
    assert (settings.chart, settings.record) == (("gdansk", str(path.parent / "coast.geojson")), path.parent / "kept")
    assert gather_settings(path, record=Path("here")).record == Path("here")


def test_the_area_is_named_after_the_chart_in_words_that_fit_a_topic():
    assert gather_settings(chart=["charts/Dover #2+.geojson.gz"]).topic_prefix == "tss/dover-2/"


def test_what_the_detector_and_the_planner_share_is_set_once(saved):
    settings = gather_settings(saved('[planning]\nrestricted_visibility = true\ndomain_model = "Fujii"'))
    assert settings.for_detector().restricted_visibility and settings.for_detector().domain_model == "fujii"
    assert settings.core(read_chart(["gdansk"])).waters.lanes


@given(
    key=st.sampled_from([*defaults(), "risk", "planning"]),
    value=st.text('0123456789-.,e"[]{}=: abtrue/\\', max_size=12),
)
def test_no_value_crashes_the_reader(tmp_path_factory, key, value):
    path = tmp_path_factory.getbasetemp() / "any.toml"
    for written in (value, f"'{value}'", f"[{value}]"):
        path.write_text(f"{key} = {written}")
        try:
            assert isinstance(gather_settings(path), Settings)
        except InputError as error:
            assert str(error).startswith(str(path))
