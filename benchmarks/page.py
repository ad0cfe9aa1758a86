"""What the page costs the daemon, and how quickly a browser draws it.

python benchmarks/page.py
"""

import asyncio
import gzip
import random
import shutil
import statistics
import time

from aiohttp import web
from aiohttp.test_utils import TestServer
from playwright.async_api import CDPSession, async_playwright

from advisor.sea.units import KNOT
from advisor.service.config.settings import Settings
from advisor.service.listening import Address
from advisor.service.page.routes import add_page
from advisor.service.page.snapshots import Snapshots
from advisor.service.station import Station
from advisor.service.web.access import Access
from ingest.reckoning import advance
from ingest.reports import PositionReport, StaticReport

NOW = 1_800_000_000.0
SETTINGS = Settings(chart=("gdansk",), no_advice=True)

FRAMES = 120
MOVE = """async ([action, frames]) => {
    const [{ map }, { lookAhead }] = [await import("./page/chart/map.js"), await import("./page/model/watch.js")];
    for (let k = 0; k < frames; k++) {
        if (action === "chart") map.panBy([k % 40 < 20 ? 3 : -3, 0], { animate: false });
        else lookAhead(k);
        await new Promise(requestAnimationFrame);
    }
}"""


def crowded(ships: int) -> Station:
    """Every ship under way, with a full trail, and in view when the whole scheme is."""
    core, chance = SETTINGS.core(SETTINGS.read_chart()), random.Random(1)
    for mmsi in range(200_000_000, 200_000_000 + ships):
        lat, lon = chance.uniform(54.43, 54.69), chance.uniform(18.55, 19.25)
        course, speed = round(chance.uniform(0, 359), 1), round(chance.uniform(5, 20), 1)
        core.picture.update(StaticReport(None, mmsi, f"SHIP {mmsi % 10_000}", 100, 16), NOW)
        for age_s in range(600, -1, -30):
            place = (round(degrees, 6) for degrees in advance(lat, lon, course, -speed * KNOT * age_s))
            core.picture.update(PositionReport(NOW - age_s, mmsi, *place, speed, course), NOW - age_s)
    return Station(core, SETTINGS, None, now=lambda: NOW, feeds=list, on_messages=print)


async def serving(ships: int) -> None:
    station, totals, holds = crowded(ships), [], []
    for _ in range(9):
        began, longest = time.process_time(), 0.0
        making = asyncio.create_task(Snapshots(station).latest())
        while not making.done():
            turn = time.thread_time()
            await asyncio.wait([making], timeout=1e-6)
            longest = max(longest, time.thread_time() - turn)
        totals.append(time.process_time() - began)
        holds.append(longest)
    print(
        f"{ships} ships: a picture takes {1000 * statistics.median(totals):.0f} ms of CPU and "
        f"{len(gzip.compress(making.result(), 1)) / 1000:.0f} kB; "
        f"the daemon waits at most {1000 * statistics.median(holds):.0f} ms"
    )


async def spent(tools: CDPSession) -> float:
    """Seconds of CPU on the page's own thread."""
    metrics = (await tools.send("Performance.getMetrics"))["metrics"]
    return next(metric["value"] for metric in metrics if metric["name"] == "TaskDuration")


async def drawing(ships: int) -> None:
    app = web.Application()
    add_page(app, crowded(ships), SETTINGS, Access(Address("127.0.0.1", 0)))
    async with TestServer(app) as server, async_playwright() as playwright:
        browser = await playwright.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = await browser.new_page(viewport={"width": 1440, "height": 860})
        await page.goto(str(server.make_url("/")))
        await page.get_by_text(f"{ships} ships").wait_for()
        tools = await page.context.new_cdp_session(page)
        await tools.send("Performance.enable", {"timeDomain": "threadTicks"})
        for action in ("chart", "slider"):
            before, began = await spent(tools), time.perf_counter()
            await page.evaluate(MOVE, [action, FRAMES])
            rate, frame_ms = FRAMES / (time.perf_counter() - began), 1000 * (await spent(tools) - before) / FRAMES
            print(f"{ships} ships, moving the {action}: {rate:.0f} frames a second, {frame_ms:.1f} ms of CPU each")
        await browser.close()


if __name__ == "__main__":
    for count in (2000, 5000):
        asyncio.run(serving(count))
    for count in (20, 2000):
        asyncio.run(drawing(count))
