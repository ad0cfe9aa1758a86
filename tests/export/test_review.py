import json
import re
from html.parser import HTMLParser

import pytest

from advisor.chart.model import Chart
from advisor.chart.reading import read_chart
from advisor.export.review import Review
from advisor.export.review.said import read_transcript
from advisor.files.errors import InputError
from advisor.messages.published import StatusMessage, utc
from advisor.sea.geometry import heading_of
from advisor.sea.units import KNOT, NM
from advisor.watch.core import Core
from ingest.recording import Heard, record_line
from ingest.reports import PositionReport, StaticReport
from tests.programs import tss_advisor
from tests.service.rig import log_of, overtaking

START = 1_800_000_000  # 08:00:00 UTC
MARKUP = "<img src=x>"


class Document(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.attributes, self.text = [], [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def review_of(path, until_s, helm=lambda seconds: (0, 12), chart=None):
    """A head-on meeting at 24 knots, ten minutes off. `helm` gives the course and speed of the northbound ship."""
    core = Core(chart or Chart())
    review, messages = Review(core), []
    places = {200000001: -2j * NM, 200000002: 2j * NM}
    for mmsi, name in zip(places, ("ALFA", MARKUP), strict=True):
        core.picture.update(StaticReport(None, mmsi, name, 100, 16, 70, None), START)
    for seconds in range(0, until_s + 1, 10):
        now = START + seconds
        for mmsi, (course, speed) in zip(places, (helm(seconds), (180, 12)), strict=True):
            lat, lon = core.waters.plane.lat_lon(places[mmsi])
            core.picture.update(PositionReport(now, mmsi, lat, lon, speed, course, course, None, None), now)
            places[mmsi] += heading_of(course) * speed * KNOT * 10
        review.note(now, step := core.step(now))
        messages += step
    review.note(now, core.end_all(now, "the log has ended"))
    review.write(path)
    return Document(path), messages


def test_it_tells_the_risk_the_advice_and_what_each_ship_then_did(tmp_path):
    document, messages = review_of(tmp_path / "r.html", 1000, lambda seconds: (30, 9) if seconds >= 300 else (0, 12))
    assert "Head-on, raised at 08:0" in document.text and document.tags.count("svg") == 1
    assert next(message for message in messages if message.type == "advisory").text in document.text
    assert (
        "ALFA (200000001, 100 m) altered 30° to starboard at about 08:05, and slowed from 12.0 to 9.0" in document.text
    )
    assert f"{MARKUP} (200000002, 100 m) held her course, and kept about 12.0 kn" in document.text
    # From 2 NM apart, the relative motion is 4.5 knots across and 19.79 along.
    assert int(re.search(r"\((\d+) m\) apart; no domain was entered", document.text)[1]) == pytest.approx(821, abs=3)


def test_ships_that_hold_on_are_shown_to_have_met(tmp_path):
    document, _ = review_of(tmp_path / "r.html", 800)
    assert "They were closest at 08:10:00, 0.00 NM (0 m) apart; a domain was entered" in document.text
    assert "urgent" in document.text


def test_a_log_that_ends_first_does_not_claim_to_know_how_they_passed(tmp_path):
    document, _ = review_of(tmp_path / "r.html", 300)
    assert "2.00 NM (3704 m) apart and closing" in document.text and "the log has ended" in document.text
    assert "They were closest" not in document.text and "no domain was entered" not in document.text


def test_it_needs_no_other_file_and_a_name_in_markup_stays_text(tmp_path):
    document, _ = review_of(tmp_path / "r.html", 300, chart=Chart(name="</title><script>"))
    assert MARKUP in document.text and not {"img", "script", "link"} & set(document.tags)
    assert all(value.startswith("#") for name, value in document.attributes if name in ("href", "src"))


def test_with_nothing_to_tell_it_says_so(tmp_path):
    Review(Core(read_chart(["gdansk"]))).write(tmp_path / "r.html")
    assert "The log held no reports" in Document(tmp_path / "r.html").text


def test_a_place_that_cannot_be_written_is_named(tmp_path):
    with pytest.raises(InputError, match=r"r\.html: cannot be written"):
        Review(Core(Chart())).write(tmp_path / "missing" / "r.html")


def test_replay_writes_it_with_the_scheme_in_each_picture(tmp_path):
    (tmp_path / "log.nmea").write_text(log_of(overtaking(), START, range(0, 120, 10)))
    done = tss_advisor("replay", tmp_path / "log.nmea", "--chart", "gdansk", "--report", tmp_path / "r.html")
    assert done.returncode == 0, done.stderr
    document = Document(tmp_path / "r.html")
    assert "1. TEST 1 and TEST 2" in document.text and "OpenStreetMap" in document.text
    styles = {value for name, value in document.attributes if name == "class"}
    assert {"lane", "separation_zone", "flow", "advised", "predicted", "sailed", "domain"} <= styles


def test_the_review_of_a_recording_shows_the_daemons_outages_and_its_own_words(tmp_path):
    (log := tmp_path / "log.nmea").write_text(log_of(overtaking(), START, range(0, 120, 10)))
    said = map(json.loads, tss_advisor("replay", log, "--chart", "gdansk").stdout.splitlines())
    advisory = next(each for each in said if each.get("mmsi") == 200000001) | {"text": f"Its own words {MARKUP}"}
    health = [(range(0, 40, 5), "a", None), (range(40, 50, 5), "a", "no planner"), (range(90, 120, 5), "b", None)]
    published = [advisory, advisory, "damaged"] + [
        StatusMessage(time=utc(START + t), state="degraded" if why else "online", reason=why, instance=run).model_dump(
            mode="json"
        )
        for times, run, why in health
        for t in times
    ]
    lines = [
        record_line(Heard(START + t, "a", "", line.encode()))
        for t in range(0, 120, 10)
        for ship in overtaking()
        for line in ship.sentences(t)
    ]
    lines += [
        json.dumps({"published": START, "topic": "tss/a", "message": each}, separators=(",", ":")) for each in published
    ]
    (recording := tmp_path / "tss-1.jsonl").write_text("\n".join(lines) + "\n")

    done = tss_advisor("replay", recording, "--chart", "gdansk", "--report", tmp_path / "r.html")
    assert done.returncode == 0, done.stderr
    document = Document(tmp_path / "r.html")
    assert "From 08:00:40 to 08:00:45 it was degraded: no planner." in document.text
    assert "From 08:00:45 to 08:01:30 it was not heard from: it died, and was started again." in document.text
    assert document.text.count(advisory["text"]) == 2 and "img" not in document.tags  # by its encounter, and in full
    assert read_transcript([str(log), "-"]) is None
