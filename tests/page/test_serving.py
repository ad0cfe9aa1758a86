"""What the page is served, from a real core."""

import asyncio
import re
from urllib.parse import urljoin

import pytest
import shapely
from aiohttp.test_utils import TestClient, TestServer

from advisor.chart.model import Chart, Kind, Part
from advisor.chart.waters import Waters
from advisor.files.errors import InputError
from advisor.service.page import snapshots
from advisor.service.page.assets import FILES, security_policy
from advisor.service.page.scheme import chart_for_page
from ingest.reports import PositionReport
from ingest.target import Box
from tests.service.rig import NOON, app_of, station_of

NOW = NOON


def report(core, mmsi, time=NOW, lat=54.5, sog_kn=10.0, cog_deg=0.0):
    position = PositionReport(time, mmsi, lat, 19.0, sog_kn, cog_deg, None, None, None)
    core.picture.update(position, time)


@pytest.fixture
def served():
    return station_of(chart=["gdansk"], no_advice=True)


@pytest.fixture
def core(served):
    return served[0].core


@pytest.fixture
async def client(served):
    async with TestClient(TestServer(app_of(*served))) as client:
        yield client


async def picture(client, **options):
    return await (await client.get("/page/picture.json", **options)).json()


async def test_every_file_that_the_page_names_is_served_and_every_file_is_named(client):
    found, wanted = set(), {"index.html"}
    while wanted:
        name = wanted.pop()
        answer = await client.get(f"/page/{name}")
        assert answer.status == 200 and answer.headers["X-Content-Type-Options"] == "nosniff"
        found.add(name)
        named = re.findall(
            r'(?:(?:src|href)="page/|(?:import |from |URL\()"(?=\.))([\w./]+(?:js|css|svg))"', await answer.text()
        )
        wanted |= {urljoin(name, each) for each in named} - found
    assert found == set(FILES)


async def test_the_policy_allows_nothing_inline_and_no_other_host(client):
    policy = (await client.get("/")).headers["Content-Security-Policy"]
    assert "default-src 'none'" in policy
    assert {source for rule in policy.split(";") for source in rule.split()[1:]} == {"'self'", "'none'"}


def test_a_base_map_opens_the_policy_to_its_images_alone():
    policy = security_policy("https://{s}.tiles.example.org/{z}/{x}/{y}.png?key=1")
    assert [rule for rule in policy.split("; ") if "example" in rule] == [
        "img-src 'self' data: https://*.tiles.example.org"
    ]


@pytest.mark.parametrize("tiles", ["tiles.example.org/{z}/{x}/{y}", "https://example.org/", "https://a; b/{z}/{x}/{y}"])
def test_a_bad_address_for_tiles_is_refused_in_words(tiles):
    with pytest.raises(InputError, match="tiles: give an address such as"):
        security_policy(tiles)


@pytest.mark.parametrize(
    "path", ["nothing.js", "..%2Froutes.py", "routes/200000001.rtz", "routes/1.kml", "routes/x.gpx"]
)
async def test_what_is_not_there_is_not_found(client, path):
    assert (await client.get(f"/page/{path}")).status == 404


async def test_a_picture_is_made_only_when_asked_for_and_once_for_all_viewers(client, monkeypatch):
    monkeypatch.setattr(snapshots, "FRESH_S", 3600)
    assert (await picture(client, params={"has": -1}))["snapshot"] == 0
    pictures = await asyncio.gather(*(picture(client) for _ in range(20)))
    assert all(each["snapshot"] == 1 and "ships" in each for each in pictures)

    await client.post("/commands", json={"type": "visibility", "restricted": True})
    later = await picture(client, params={"has": 1})
    assert later["restricted_visibility"] and "ships" not in later


@pytest.mark.parametrize(
    ("path", "status"), [("picture.json?details=a", 400), (f"log.json?q={'a' * 300}", 400), ("log.json", 404)]
)
async def test_a_bad_query_or_one_for_a_log_that_is_not_kept_gets_its_reason(client, path, status):
    answer = await client.get(f"/page/{path}")
    assert answer.status == status and (await answer.json())["reason"]


async def test_the_daemon_goes_on_hearing_ships_while_a_large_picture_is_made(served, core):
    for k in range(5000):
        report(core, 200000000 + k)
    making = asyncio.create_task(snapshots.Snapshots(served[0]).latest())
    await asyncio.sleep(0)
    core.picture.lose_source("")
    assert not making.done()
    assert 0 < (await making).count(b'"mmsi"') <= snapshots.SHIPS_AT_A_TIME


async def test_a_ship_has_a_short_trail_is_marked_when_stale_and_what_is_unknown_is_null(client, core):
    for age_s in range(600, -1, -10):
        report(core, 200000001, NOW - age_s, lat=54.5 - age_s * 10 / 3600 / 60)
    report(core, 200000002, NOW - 200, cog_deg=None)
    heard, silent = (await picture(client, headers={"Accept-Encoding": "identity"}))["ships"]
    assert not heard["stale"] and heard["trail"][0] == [54.5, 19.0] and len(heard["trail"]) == 6
    assert (54.5 - heard["trail"][-1][0]) * 60 == pytest.approx(10 * 5 / 60)
    assert silent["stale"] and silent["cog_deg"] is silent["length_m"] is silent["name"] is None


async def test_the_chart_has_each_arrow_inside_a_lane_and_pointing_with_its_flow(client, core):
    chart = await (await client.get("/page/chart.json")).json()
    lanes = [part for part in core.waters.chart.parts if part.kind is Kind.LANE]
    assert len(chart["arrows"]) >= len(lanes)
    for arrow in chart["arrows"]:
        flows = [lane.direction_deg for lane in lanes if shapely.contains_xy(lane.geometry, arrow["lon"], arrow["lat"])]
        assert any(abs(flow - arrow["course_deg"]) < 0.5 for flow in flows)
    assert {area["kind"] for area in chart["areas"]} == {"inshore_zone", "precautionary_area"}


def test_a_lane_is_dashed_along_its_outer_side_alone():
    lane = Part(Kind.LANE, shapely.box(19.0, 54.0, 19.02, 54.1), direction_deg=0)
    chart = Chart(parts=(lane, Part(Kind.SEPARATION_ZONE, shapely.box(18.99, 54.0, 19.0, 54.1))))
    limits = shapely.geometry.shape(chart_for_page(Waters(chart), None, None)["features"][-1]["geometry"])
    assert limits.bounds == pytest.approx((19.02, 54.0, 19.02, 54.1))


@pytest.mark.parametrize("parts", [(), (Part(Kind.OBSTACLE, shapely.box(19.0, 54.0, 19.1, 54.1)),)])
def test_a_chart_with_no_scheme_or_a_box_alone_still_has_somewhere_to_look(parts):
    drawn = chart_for_page(Waters(Chart(parts=parts)), None, None, Box(179, -17, -179, -16))
    assert drawn["middle"]["lon"] == pytest.approx(19.05 if parts else 180)
    assert drawn["extent"] and not drawn["arrows"] and not drawn["areas"]
