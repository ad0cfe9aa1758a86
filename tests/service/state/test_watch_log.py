"""The log of the watch, its export and its playback, as the page is served them."""

import csv
from types import SimpleNamespace

import pytest
from aiohttp.test_utils import TestClient, TestServer

from advisor.service.page import log_routes
from ingest.decoder import LineDecoder
from ingest.tally import Tally
from tests.service.rig import NOON, app_of, overtaking, station_of


@pytest.fixture
async def desk(tmp_path):
    desk = SimpleNamespace(now=NOON)
    desk.station, settings = station_of(tmp_path, lambda: desk.now, no_advice=True)
    async with TestClient(TestServer(app_of(desk.station, settings))) as desk.client:
        yield desk
    desk.station.state.close()


def sail(desk, seconds):
    station, decoder = desk.station, LineDecoder(Tally())
    for _ in range(0, seconds, 10):
        desk.now += 10
        for line in (line for ship in overtaking() for line in ship.sentences(desk.now - NOON)):
            for report in decoder.decode(line.encode()):
                station.hear(report, desk.now, "")
        station.announce(station.core.tick(desk.now))
        station.state.save_what_is_due(station.core, desk.now)


def command(desk, *names):
    for name in names:
        desk.station.take_input({"type": "visibility", "restricted": True, "by": name})


async def found(desk, **query):
    return (await (await desk.client.get("/page/log.json", params=query)).json())["entries"]


async def test_it_has_the_news_and_who_gave_each_command_and_no_renewals(desk):
    sail(desk, 90)
    desk.station.take_input({"type": "acknowledge", "id": desk.station.standing()[0].id, "by": "Anna"})
    entries = [(each["kind"], each["given_by"], each["ships"]) for each in await found(desk)]
    ships = "TEST 1 (200000001) and TEST 2 (200000002)"
    assert entries == [("command", "Anna", ships), ("encounter", "the advisor", ships)]


async def test_a_search_takes_its_words_as_they_are_and_pages_on(desk, monkeypatch):
    monkeypatch.setattr(log_routes, "ENTRIES_SHOWN", 2)
    command(desk, "100%", "a_b", "axb", "'; DROP TABLE log; --")
    for words, names in (
        ("%", ["100%"]),
        ("A_B restricted", ["a_b"]),
        ("';", ["'; DROP TABLE log; --"]),
        ("11:59", []),
    ):
        assert [each["given_by"] for each in await found(desk, q=words)] == names
    newest = await found(desk, q="2026-01-01 12:00")
    assert [each["given_by"] for each in await found(desk, before=newest[-1]["number"])] == ["a_b", "100%"]


async def test_no_cell_of_the_export_is_a_formula_however_a_spreadsheet_splits_it(desk, monkeypatch):
    monkeypatch.setattr(log_routes, "ENTRIES_EXPORTED", 2)
    command(desk, "=1+1", " @a", "\t-2", 'a;"+3', "two\nlines", "Zoë")
    exported = await (await desk.client.get("/page/log.csv")).read()
    assert exported.startswith(b"\xef\xbb\xbf")
    lines = exported.decode("utf-8-sig").splitlines()
    assert [row["by"] for row in csv.DictReader(lines)] == ["Zoë", "two lines", "a;'\"+3", "' -2", "' @a", "'=1+1"]


async def test_a_playback_has_the_minutes_before_its_entry_and_what_was_said_and_shows_a_gap(desk):
    sail(desk, 400)
    command(desk, "Anna")
    desk.now += 100
    sail(desk, 50)
    (entry,) = await found(desk, q="anna")
    played = await (await desk.client.get(f"/page/playback/{entry['number']}.json")).json()
    assert (played["start"], played["end"]) == (NOON + 100, NOON + 550)
    assert not [time for time in played["frames"] if NOON + 400 < time < NOON + 510]
    assert {ship["name"]: ship["fixes"][0][0] for ship in played["ships"]} == {"TEST 1": NOON + 10, "TEST 2": NOON + 10}
    roles = [(time >= entry["time"], len(message["give_way"])) for time, message in played["messages"]]
    assert roles[0] == (False, 1) and roles[-1][0]
    assert (await desk.client.get("/page/playback/999.json")).status == 404
