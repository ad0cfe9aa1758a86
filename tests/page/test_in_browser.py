"""The page in Chromium, against the real daemon."""

import json
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread
from xml.etree import ElementTree

import pytest

from tests.page.rig import MARKUP, Tab, chromium, overtaking_of_a_ship_named_in_markup
from tests.programs import Mosquitto, is_listening, wait_for
from tests.service.rig import FIRST_START_S, Advisor, AisFeed


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def open_tab(browser):
    yield lambda advisor, **options: Tab(browser, f"http://{advisor.http}/", **options)
    for context in browser.contexts:
        context.pages[0].unroute_all(behavior="ignoreErrors")
        context.close()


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
        card.get_by_role("link", name=name).click()
    return started.value.suggested_filename, started.value.path().read_text()


def test_an_advisory_appears_is_selected_downloads_and_ends_and_the_page_tells_of_each_loss(tmp_path, open_tab):
    with feed_and_broker(tmp_path) as (feed, broker):
        with running(tmp_path, feed, broker) as advisor:
            tab = open_tab(advisor)
            card = tab.card("advisory", "TEST 1:")
            advice = wait_for(lambda: [m for m in advisor.printed if m.get("mmsi") == 200000001])[-1]
            assert all(words in card.inner_text() for words in (advice["text"], "13", "CPA", "act in"))
            assert "TEST 1 gives way" in tab.card("encounter", "overtaking").inner_text()

            card.get_by_role("button").click()
            tab.await_written("without advice")
            name, rtz = download(tab, card, "RTZ")
            assert name == ElementTree.fromstring(rtz).find("{*}routeInfo").get("routeName") + ".rtz"
            points = ElementTree.fromstring(download(tab, card, "GPX")[1]).findall(".//{*}rtept")
            line = json.loads(download(tab, card, "GeoJSON")[1])["features"][0]["geometry"]["coordinates"]
            assert line == [[point["lon"], point["lat"]] for point in advice["waypoints"]] and len(points) == len(line)

            feed.put_first_ship_far_ahead()
            tab.page.get_by_text("No encounters, advice or alerts").wait_for()
            assert tab.page.locator(".card").count() == 0
            assert advisor.get("/page/routes/200000001.rtz")[0] == 404

            broker.stop()
            tab.page.get_by_text("Broker down").wait_for()
            assert "degraded" in tab.text("#warning") and "No encounters" not in tab.text("aside")
            broker.start()
            assert not tab.faults

        tab.page.get_by_role("alert").filter(has_text="No contact with the daemon since").wait_for()
        assert "grayscale(1)" in tab.page.locator("main").evaluate("main => getComputedStyle(main).filter")
        assert tab.text("#health") == "No contact"

        with running(tmp_path, feed, broker, http=advisor.http):
            tab.page.get_by_text("Advisor online").wait_for()
            assert tab.page.locator("#warning").is_hidden()
            assert tab.page.locator("main").evaluate("main => getComputedStyle(main).filter") == "none"
            assert f"Feed live: {feed.url}" in tab.text("#health")

    assert not [fault for fault in tab.faults if "net::ERR_" not in fault]  # those are the calls to a stopped daemon
    assert all(url.startswith(f"http://{advisor.http}/") for url in tab.requests)


def test_a_name_in_markup_shows_as_that_text(advisor, open_tab):
    tab = open_tab(advisor)
    tab.card("encounter", f"TEST 1 and {MARKUP}").click()
    assert MARKUP in tab.card("advisory", "TEST 1:").inner_text() and MARKUP in tab.text("#ranges-caption")
    tab.await_written(MARKUP)
    assert tab.page.locator("img").count() == 0 and not tab.faults


def test_by_keyboard_alone_the_ships_move_ahead_with_and_without_the_advice(advisor, open_tab):
    tab = open_tab(advisor)
    card, keys = tab.card("advisory", "TEST 1:"), tab.page.keyboard
    keys.press("j")
    assert card.get_by_role("button").get_attribute("aria-pressed") == "true"
    assert tab.miles("#range-advised") == pytest.approx(tab.miles("#range-predicted"), abs=0.02)

    keys.press("a")
    keys.press("c")
    assert "without the advice" in tab.text("#trial-notice")
    assert tab.miles("#range-predicted") < 0.05
    keys.press("a")
    keys.press("c")
    promised = next(m for m in advisor.printed if m.get("mmsi") == 200000001)["clearances"][0]["cpa_nm"]
    assert tab.miles("#range-advised") == pytest.approx(promised, abs=0.03)

    keys.press("Escape")
    assert tab.page.locator("#trial-notice").is_hidden() and card.get_by_role("link").count() == 0
    keys.press("?")
    assert "Stale" in tab.text("dialog")
    assert not tab.faults


def test_the_slider_carries_a_ship_along_her_lane(advisor, open_tab):
    tab = open_tab(advisor)
    tab.card("encounter")
    x, y = tab.await_written("TEST 1")
    tab.page.get_by_role("slider").fill("1800")
    tab.until(lambda: tab.written().get("TEST 1", (x, y))[1] < y - 100)
    assert tab.text("#ahead-text") == "+30:00" and "Not live" in tab.text("#trial-notice")


def test_a_ship_that_is_tapped_gives_her_particulars(advisor, open_tab):
    tab = open_tab(advisor, has_touch=True)
    tab.card("encounter")
    x, y = tab.page.evaluate("""async () => {
        const [{ map }, { watch }] = await Promise.all([import("./page/chart.js"), import("./page/watch.js")]);
        return Object.values(map.latLngToContainerPoint(watch.ships.get(200000002)));
    }""")
    tab.page.tap("#map", position={"x": x, "y": y})
    tab.page.wait_for_selector("#particulars")
    assert all(words in tab.text("#particulars") for words in (MARKUP, "200000002", "026°", "8.0 kn", "120 m"))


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


@pytest.mark.parametrize(("width", "height"), [(768, 1024), (1024, 768)])
def test_on_a_tablet_the_health_the_chart_the_slider_and_the_advice_are_all_in_view(advisor, open_tab, width, height):
    tab = open_tab(advisor, viewport={"width": width, "height": height})
    parts = [tab.card("advisory", "TEST 1:"), *map(tab.page.locator, ("#health", "#map", "#ahead"))]
    for box in (part.bounding_box() for part in parts):
        assert 0 <= box["x"] <= width - box["width"] and 0 <= box["y"] <= height - box["height"]
    assert parts[2].bounding_box()["height"] > 400


def advisory_in(picture):
    return next((message for message in picture["messages"] if message.get("mmsi") == 200000001), None)


def test_cards_come_by_urgency_and_say_in_words_what_is_urgent_void_or_not_acceptable(advisor, open_tab):
    def add_others(picture):
        if advisory := advisory_in(picture):
            other = advisory | {"clearances": [], "encounters": []}
            picture["messages"] += [
                other | {"id": "b", "mmsi": 2, "name": "LATER", "start_time": "2200-01-01T00:00:00Z"},
                other | {"id": "c", "mmsi": 3, "name": "PRESSED", "urgency": "urgent", "acceptable": False},
                other | {"id": "d", "mmsi": 4, "name": "OLD", "action": "stand_on", "valid_until": "2000-01-01T00:00Z"},
            ]

    tab = open_tab(advisor, edits={"picture.json": add_others})
    assert all(words in tab.card("advisory", "PRESSED").inner_text() for words in ("URGENT", "Not acceptable"))
    assert "Void" in tab.card("advisory", "OLD").text_content()
    titles = [title.partition(":")[0] for title in tab.page.locator(".card .title").all_text_contents()]
    assert titles == ["PRESSED", "TEST 1", MARKUP, f"TEST 1 and {MARKUP}", "LATER", "OLD"]
    tab.card("advisory", "PRESSED").click()  # she is not in the picture
    assert not tab.faults


def test_a_speed_reduction_and_a_stale_ship_are_marked_on_the_chart(advisor, open_tab):
    def slow_and_stale(picture):
        if advisory := advisory_in(picture):
            advisory |= {"action": "reduce_speed", "speed_kn": 9.0}
            advisory["waypoints"][1]["speed_kn"] = 9.0
            picture["ships"][1]["stale"] = True

    tab = open_tab(advisor, edits={"picture.json": slow_and_stale})
    tab.card("advisory", "TEST 1: slow to 9.0 kn").click()
    tab.await_written("slow to 9.0 kn")
    tab.await_written(f"{MARKUP} (stale)")
    assert not tab.faults


def test_among_two_thousand_ships_those_at_risk_are_still_named(advisor, open_tab):
    def crowd(picture):
        for ship in picture["ships"][:1]:
            unknown = {"name": "OTHER", "cog_deg": None, "heading_deg": None}
            picture["ships"] += [ship | unknown | {"mmsi": k, "lat": 54.5 + k / 20_000} for k in range(1998)]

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
