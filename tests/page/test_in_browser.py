"""What the page shows, in Chromium, against the real daemon."""

import json
import math
import re
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from xml.etree import ElementTree

import pytest

from tests.page.rig import MARKUP, overtaking_of_a_ship_named_in_markup
from tests.programs import Mosquitto, is_listening, wait_for
from tests.service.rig import FIRST_START_S, Advisor, AisFeed


@contextmanager
def running(folder, feed, broker, *arguments, http=None):
    flags = "--source", feed.url, "--chart", "gdansk", "--broker", broker.url, *arguments
    advisor = Advisor(folder, "run", *flags, *(["--http", http] if http else []))
    try:
        port = int((http or advisor.http).rpartition(":")[2])
        wait_for(lambda: is_listening(port) or advisor.process.poll() is not None, FIRST_START_S)
        yield advisor
    finally:
        advisor.stop()
        print(advisor.log)


@contextmanager
def feed_and_broker(folder):
    feed = AisFeed(overtaking_of_a_ship_named_in_markup()).start()
    try:
        with Mosquitto(folder) as broker:
            yield feed, broker
    finally:
        feed.stop()


@pytest.fixture(scope="module")
def advisor(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    with feed_and_broker(folder) as (feed, broker), running(folder, feed, broker) as advisor:
        yield advisor


def download(tab, card, name):
    with tab.page.expect_download() as started:
        card.get_by_role("link", name=name).first.click()
    return started.value.suggested_filename, started.value.path().read_text()


def test_an_advisory_appears_is_selected_downloads_and_ends_and_the_page_tells_of_each_loss(tmp_path, open_tab):
    with feed_and_broker(tmp_path) as (feed, broker):
        with running(tmp_path, feed, broker) as advisor:
            tab = open_tab(advisor)
            card = tab.card("encounter", "not answered")
            advice = wait_for(lambda: [m for m in advisor.printed if m.get("mmsi") == 200000001])[-1]
            assert all(
                words in card.inner_text() for words in ("Overtaking", "TEST 1 gives way", "CPA", "not answered")
            )

            card.locator(".head").click()
            tab.await_written("without advice")
            card.get_by_text("Full advice").first.click()
            assert advice["text"] in card.inner_text() and advice["call"][:40] in tab.text(".words >> nth=0")
            name, rtz = download(tab, card, "RTZ")
            assert name == ElementTree.fromstring(rtz).find("{*}routeInfo").get("routeName") + ".rtz"
            points = ElementTree.fromstring(download(tab, card, "GPX")[1]).findall(".//{*}rtept")
            line = json.loads(download(tab, card, "GeoJSON")[1])["features"][0]["geometry"]["coordinates"]
            assert line == [[point["lon"], point["lat"]] for point in advice["waypoints"]] and len(points) == len(line)

            feed.disable_first_ship()
            tab.page.locator(".call", has_text="TEST 1 (QT1):").wait_for(state="detached")
            assert advisor.get("/page/routes/200000001.rtz")[0] == 404

            broker.stop()
            tab.page.get_by_text("Broker down").wait_for()
            assert "degraded" in tab.text("#warning") and "Degraded" in tab.page.title()
            broker.start()
            assert not tab.faults

        tab.page.get_by_role("alert").filter(has_text="No contact with the daemon since").wait_for()
        assert "grayscale(1)" in tab.page.locator("main").evaluate("main => getComputedStyle(main).filter")
        assert tab.text("#health") == "No contact" and tab.page.title().startswith("No contact")
        tab.until(lambda: 520 in tab.notes())
        tab.click("Silence")

        with running(tmp_path, feed, broker, http=advisor.http):
            tab.page.get_by_text("Advisor online").wait_for()
            assert tab.page.locator("#warning").is_hidden()
            assert tab.page.locator("main").evaluate("main => getComputedStyle(main).filter") == "none"
            assert "Feed live" in tab.text("#health")

    assert not [fault for fault in tab.faults if "net::ERR_" not in fault]  # those are the calls to a stopped daemon
    assert all(url.startswith(f"http://{advisor.http}/") for url in tab.requests)


def test_a_name_in_markup_shows_as_that_text(advisor, open_tab):
    tab = open_tab(advisor)
    tab.card("encounter", f"TEST 1 and {MARKUP}").locator(".head").click()
    assert MARKUP in tab.card("encounter", "not answered").inner_text() and MARKUP in tab.text("#ranges-caption")
    tab.await_written(MARKUP)
    tab.find("<img")
    tab.sees("#ship", MARKUP)
    tab.page.keyboard.press("l")
    tab.sees(".entry", MARKUP)
    assert tab.page.locator("img").count() == 0 and not tab.faults


def test_by_keyboard_alone_the_ships_move_ahead_with_and_without_the_advice(advisor, open_tab):
    tab = open_tab(advisor)
    card, keys = tab.card("encounter", "not answered"), tab.page.keyboard
    keys.press("j")
    assert card.locator(".head").get_attribute("aria-expanded") == "true"
    assert tab.miles("#range-advised") == pytest.approx(tab.miles("#range-predicted"), abs=0.02)

    keys.press("a")
    keys.press("c")
    assert "without the advice" in tab.text("#not-live")
    assert tab.miles("#range-predicted") < 0.05
    keys.press("a")
    keys.press("c")
    promised = next(m for m in advisor.printed if m.get("mmsi") == 200000001)["clearances"][0]["cpa_nm"]
    assert tab.miles("#range-advised") == pytest.approx(promised, abs=0.03)

    keys.press("Escape")
    assert tab.page.locator("#not-live").is_hidden() and card.get_by_role("link").count() == 0
    keys.press("?")
    assert "Stale" in tab.text("#legend")
    assert not tab.faults


def test_the_slider_carries_a_ship_along_her_lane(advisor, open_tab):
    tab = open_tab(advisor)
    tab.card("encounter")
    x, y = tab.await_written("TEST 1")
    tab.page.get_by_role("slider").fill("1800")
    tab.until(lambda: tab.written().get("TEST 1", (x, y))[1] < y - 100)
    assert tab.text("#ahead-text") == "+30:00" and "Not live" in tab.text("#not-live")


def test_a_ship_that_is_tapped_gives_her_particulars_and_her_futures(advisor, open_tab):
    tab = open_tab(advisor, has_touch=True)
    tab.card("encounter")
    x, y = tab.page.evaluate("""async () => {
        const [{ map }, { watch }] = await Promise.all([
            import("./page/chart/map.js"), import("./page/model/watch.js")]);
        return Object.values(map.latLngToContainerPoint(watch.ships.get(200000002)));
    }""")
    tab.page.tap("#map", position={"x": x, "y": y})
    tab.sees("#ship table", "follow lane")
    assert all(
        words in tab.text("#ship") for words in (MARKUP, "200000002", "QT2", "026°", "8.0 kn", "120 m", "%", "±")
    )


def test_ships_are_found_by_name_call_sign_or_number_and_measured(advisor, open_tab):
    tab = open_tab(advisor)
    tab.card("encounter")
    for typed, found in (("qt2", MARKUP), ("0001", "TEST 1"), ("img", MARKUP), ("test1", "TEST 1")):
        tab.find(typed)
        tab.sees("#ship h2", found)
    tab.await_written("10 min")

    tab.click("CPA with…")
    tab.find("qt2")
    range_nm, minutes, seconds = re.search(
        r": ([\d.]+) NM, 026°. CPA 0.0\d NM in (\d+):(\d+)", tab.text("#tool")
    ).groups()
    assert 60 * int(minutes) + int(seconds) == pytest.approx(float(range_nm) / (18 - 8) * 3600, abs=5)

    for y in (400, 200):
        tab.page.click("#map", position={"x": 100, "y": y})
    per_pixel_nm = 40_075_017 * math.cos(math.radians(54.49)) / 256 / 2**12 / 1852
    assert float(re.match(r"([\d.]+) NM, 000°", tab.text("#tool"))[1]) == pytest.approx(200 * per_pixel_nm, abs=0.02)


def test_night_colours_are_dark_and_are_remembered(advisor, open_tab):
    tab = open_tab(advisor, color_scheme="light")

    def brightness():
        colour = tab.page.locator("#map").evaluate("map => getComputedStyle(map).backgroundColor")
        return max(map(int, colour[4:-1].split(",")))

    tab.card("encounter")
    assert brightness() > 200
    tab.page.get_by_role("button", name="Night").click()
    assert brightness() < 40
    tab.page.reload()
    assert brightness() < 40


@pytest.mark.parametrize(("width", "height"), [(400, 800), (768, 1024), (1024, 768)])
def test_on_a_phone_or_a_tablet_the_health_the_chart_the_slider_and_the_advice_are_all_in_view(
    advisor, open_tab, width, height
):
    tab = open_tab(advisor, viewport={"width": width, "height": height})
    parts = [tab.card("encounter", "not answered"), *map(tab.page.locator, ("#health", "#map", "#ahead", "#whole"))]
    for box in (part.bounding_box() for part in parts):
        assert 0 <= box["x"] <= width - box["width"] and 0 <= box["y"] <= height - box["height"]
    assert parts[2].bounding_box()["height"] > height / 4


def advisory_in(picture):
    return next((message for message in picture["messages"] if message.get("mmsi") == 200000001), None)


def test_cards_come_by_level_and_an_alert_of_any_kind_is_shown_even_at_no_ship(advisor, open_tab):
    def add_others(picture):
        if advisory := advisory_in(picture):
            encounter = next(each for each in picture["messages"] if each["type"] == "encounter")
            encounter["level"] = "caution"
            alert = encounter | {"type": "alert", "name": None, "rules": [], "text": "Its words.", "lat": 54.55}
            picture["messages"] += [
                advisory
                | {"id": "a", "mmsi": 4, "name": "OLD", "acceptable": False, "valid_until": "2000-01-01T00:00Z"},
                alert
                | {"id": "b", "mmsi": 2, "kind": "new_kind", "level": "alarm", "shelved_until": "2200-01-01T00:00Z"},
                alert | {"id": "c", "mmsi": 200000002, "name": "ADRIFT", "kind": "drifting", "level": "warning"},
                alert | {"id": "d", "mmsi": 970000001, "kind": "distress", "level": "alarm"},
            ]

    tab = open_tab(advisor, edits={"picture.json": add_others})
    assert all(words in tab.card("advisory", "OLD").inner_text() for words in ("Void", "Not acceptable"))
    titles = ["MMSI 970000001", "ADRIFT", f"TEST 1 and {MARKUP}", "OLD", "MMSI 000000002"]
    assert tab.page.locator(".card .title").all_text_contents() == titles
    assert tab.page.locator(".card .flashing").all_text_contents() == ["Alarm", "Warning"]
    assert tab.page.title().startswith("(2) ALARM") and "Its words." in tab.text(".selected .words")
    assert tab.await_written("Distress: MMSI 970000001") == pytest.approx([420, 300], abs=120)
    tab.card("advisory", "OLD").locator(".head").click()  # she is not in the picture
    assert not tab.faults


def test_encounters_of_one_group_are_one_card_which_shows_the_one_that_sounds(advisor, open_tab):
    def add_a_fleet(picture):
        if advisory_in(picture):
            encounter = next(each for each in picture["messages"] if each["type"] == "encounter")
            boats = encounter | {"context": "fleet", "group": "fleet-1", "names": [None, None], "give_way": []}
            picture["messages"] += [
                boats | {"id": f"f{k}", "mmsis": [k, k + 1], "level": "warning", "acknowledged": k != 7}
                for k in range(1, 30)
            ]

    tab = open_tab(advisor, edits={"picture.json": add_a_fleet})
    card = tab.card("encounter", "29 encounters among 30 ships").inner_text()
    assert "MMSI 000000007 and" in card and "within a fleet" in card and tab.page.locator(".card").count() == 2


def test_a_warning_sounds_in_its_own_way_and_a_caution_not_at_all(advisor, open_tab):
    level, polls = "caution", []

    def set_level(picture):
        polls.append(level)
        for message in (each for each in picture["messages"] if each["type"] == "encounter"):
            message["level"] = level

    tab = open_tab(advisor, edits={"picture.json": set_level})
    tab.card("caution").locator(".head").click()
    polls.clear()
    tab.until(lambda: len(polls) > 2)
    assert not tab.notes() and tab.page.locator(".flashing").count() == 0
    level = "warning"
    assert tab.until(tab.notes) == [587, 587]


def test_an_alarm_does_not_turn_what_is_being_typed_into_commands(advisor, open_tab):
    level = "caution"

    def set_level(picture):
        for message in (each for each in picture["messages"] if each["type"] == "encounter"):
            message["level"] = level

    tab = open_tab(advisor, edits={"picture.json": set_level})
    tab.card("caution")
    tab.page.keyboard.press("l")
    level = "alarm"
    tab.sees("#tabs .flashing", "1")
    tab.page.keyboard.type("speedy")
    assert tab.page.input_value("#log-words") == "speedy" and not any("commands" in url for url in tab.requests)


def test_a_speed_reduction_and_what_is_in_doubt_about_a_ship_are_marked_on_the_chart(advisor, open_tab):
    def slow_and_stale(picture):
        if advisory := advisory_in(picture):
            advisory |= {"action": "reduce_speed", "speed_kn": 9.0}
            advisory["waypoints"][1]["speed_kn"] = 9.0
            advisory["orders"] = [{"time": advisory["start_time"], "course_deg": None, "speed_kn": 9.0}]
            picture["ships"][1] |= {"stale": True, "doubt": "it jumps", "shares_mmsi": True, "only_drifts": True}

    tab = open_tab(advisor, edits={"picture.json": slow_and_stale})
    tab.card("encounter", "TEST 1: 9.0 kn").locator(".head").click()
    tab.await_written("9.0 kn")
    tab.await_written(f"{MARKUP} (stale, in doubt, shared MMSI, drifts)")
    tab.find("qt2")
    assert all(words in tab.text("#ship") for words in ("Stale", "in doubt: it jumps", "the same MMSI", "only drifts"))
    assert not tab.faults


def test_among_two_thousand_ships_those_at_risk_are_still_named(advisor, open_tab):
    def crowd(picture):
        for ship in picture["ships"][:1]:
            unknown = {"name": "OTHER", "cog_deg": None, "heading_deg": None}
            picture["ships"] += [ship | unknown | {"key": k, "mmsi": k, "lat": 54.5 + k / 20_000} for k in range(1998)]

    tab = open_tab(advisor, edits={"picture.json": crowd})
    tab.card("encounter")
    tab.await_written("TEST 1")
    assert "OTHER" not in tab.written() and not tab.faults


def test_waters_across_the_date_line_stay_in_one_piece(advisor, open_tab):
    def move_east(body):
        """So that the line runs through the scheme."""
        for place in [*body.get("ships", []), *body.get("extent", []), body.get("middle", {"lon": 0})]:
            place["lon"] = (place["lon"] + 161 + 180) % 360 - 180

    here, there = open_tab(advisor), open_tab(advisor, edits={"chart.json": move_east, "picture.json": move_east})
    assert there.await_written("TEST 1") == pytest.approx(here.await_written("TEST 1"), abs=200)
    assert there.await_written("179°50") and there.await_written("180°00") and not there.faults


def test_a_base_map_is_fetched_only_when_one_is_configured(tmp_path, advisor, open_tab):
    asked = []

    class Tiles(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    plain = open_tab(advisor)
    plain.card("encounter")
    assert all(url.startswith(f"http://{advisor.http}/") for url in plain.requests)

    with ThreadingHTTPServer(("127.0.0.1", 0), Tiles) as tiles, feed_and_broker(tmp_path) as (feed, broker):
        Thread(target=tiles.serve_forever, daemon=True).start()
        config = tmp_path / "advisor.toml"
        config.write_text(f'tiles = "http://127.0.0.1:{tiles.server_port}/base/{{z}}/{{x}}/{{y}}.png"')
        with running(tmp_path, feed, broker, "--config", config) as with_tiles:
            open_tab(with_tiles).until(lambda: asked)
        tiles.shutdown()
    assert asked[0].startswith("/base/1")
