"""The real daemon and Mosquitto under load: 5,000 ships, 2,000 sentences a second, 20 encounters at a time.

    python benchmarks/load.py --duration 600

Every ship is in a lane of the watched area. Now and then a faster one comes into range astern of one of them. The delay
is timed from her first position leaving our socket, to her advisory reaching a subscriber. Needs the "dev" extra.
"""

import argparse
import json
import random
import socket
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import psutil
import shapely

from advisor.sea.units import KNOT
from advisor.simulation.transponder import Transponder

sys.path.insert(0, str(Path(__file__).parents[1]))  # for the rigs of the tests

from tests.programs import Mosquitto
from tests.service.rig import Advisor, Subscriber

SHIPS_IN_A_LANE = 100
SPACING_DEG = 1.5 / 60  # between the ships of a lane, and between the middles of the lanes
LANE_WIDTH_DEG = 1.3 / 60
METRES_A_DEGREE = 110_574  # of latitude, near the equator
SPEED_KN, OVERTAKING_KN, OVERTAKING_S = 12.0, 17.0, 30.0
NEWCOMER_GAP_DEG = 0.6 / 60  # from the ship astern of her
SETTLING_S = 10.0
BEAT_S = 0.02
SHED = ("reports", "datagrams", "ships", "pairs", "knots", "messages", "state_records")


@dataclass
class Ship:
    transponder: Transponder
    lat: float
    lon: float
    northbound: bool
    time: float
    overtakes_until: float = 0.0

    def report(self, now: float) -> str:
        fast_s = max(0.0, min(now, self.overtakes_until) - self.time)
        run_m = (SPEED_KN * (now - self.time) + (OVERTAKING_KN - SPEED_KN) * fast_s) * KNOT
        self.lat, self.time = self.lat + (run_m if self.northbound else -run_m) / METRES_A_DEGREE, now
        course, speed_kn = 0 if self.northbound else 180, OVERTAKING_KN if now < self.overtakes_until else SPEED_KN
        return self.transponder.position(now, self.lat, self.lon, speed_kn, course, course, 0)


def fleet(count: int) -> list[Ship]:
    places = (divmod(k, SHIPS_IN_A_LANE) for k in range(count))
    return [
        Ship(
            Transponder(201_000_000 + k, f"SHIP {k}", 120, 20),
            row * SPACING_DEG,
            lane * SPACING_DEG,
            lane % 2 == 0,
            time.time(),
        )
        for k, (lane, row) in enumerate(places)
    ]


def chart(ships: int) -> str:
    features = [
        {
            "type": "Feature",
            "properties": {"kind": "lane", "direction_deg": 180 * (lane % 2)},
            "geometry": shapely.box(
                west, -0.5, west + LANE_WIDTH_DEG, SHIPS_IN_A_LANE * SPACING_DEG + 0.5
            ).__geo_interface__,
        }
        for lane in range(-(-ships // SHIPS_IN_A_LANE))
        for west in [lane * SPACING_DEG - LANE_WIDTH_DEG / 2]
    ]
    return json.dumps({"type": "FeatureCollection", "features": features})


class Trial:
    def __init__(self, options: argparse.Namespace, feed: socket.socket, broker_port: int) -> None:
        self.options, self.feed, self.ships = options, feed, fleet(options.ships)
        # Ahead of every fifth ship, so that no two overtakings touch.
        self.gaps = random.Random(0).sample(self.ships[2::5], len(self.ships[2::5]))
        self.revealed: dict[int, float] = {}  # and not yet advised
        self.delays: list[float] = []
        self.encounters: set[str] = set()
        self.counts: list[int] = []
        self.sent = self.turn = 0
        self.subscriber = Subscriber(broker_port, [(f"tss/+/{kind}/+", 1) for kind in ("advisories", "encounters")])
        self.subscriber.client.on_message = lambda _, __, message: self.hear(json.loads(message.payload or "{}"))

    def hear(self, message: dict) -> None:
        if message.get("type") == "encounter":
            (self.encounters.add if message["state"] == "active" else self.encounters.discard)(message["id"])
        elif message.get("state") == "active" and (since := self.revealed.pop(message["mmsi"], None)):
            self.delays.append(time.time() - since)

    def send(self, sentences: list[str]) -> None:
        self.feed.sendall("".join(f"{sentence}\r\n" for sentence in sentences).encode())

    def next_in_turn(self) -> Ship:
        self.turn = (self.turn + 1) % len(self.ships)
        return self.ships[self.turn]

    def run(self, processes: list[psutil.Process]) -> SimpleNamespace:
        self.send([sentence for ship in self.ships for sentence in ship.transponder.static()])
        began, memory = time.time(), []
        cpu_s = [sum(process.cpu_times()[:2]) for process in processes]
        while (elapsed := (now := time.time()) - began) < SETTLING_S + self.options.duration:
            due = int(elapsed * self.options.rate) - self.sent
            self.send([self.next_in_turn().report(now) for _ in range(due)])
            self.sent += due
            if SETTLING_S < elapsed < SETTLING_S + self.options.duration - 5:
                self.keep_up_the_encounters()
            if elapsed > len(memory):
                memory.append(sum(process.memory_info().rss for process in processes))
                self.counts += [len(self.encounters)] * (elapsed > 2 * SETTLING_S)
            time.sleep(BEAT_S)
        cores = [
            (sum(process.cpu_times()[:2]) - before) / elapsed for process, before in zip(processes, cpu_s, strict=True)
        ]
        return SimpleNamespace(rate=self.sent / elapsed, memory_mb=max(memory) / 1e6, cores=cores)

    def keep_up_the_encounters(self) -> None:
        """New dangers come at random moments, two a second at most on average."""
        wanted = len(self.encounters) + len(self.revealed) < self.options.encounters + 1
        if wanted and self.gaps and random.random() < 2 * BEAT_S:
            astern, now = self.gaps.pop(), time.time()
            mmsi, gap_deg = astern.transponder.mmsi + 1_000_000, NEWCOMER_GAP_DEG * (1 if astern.northbound else -1)
            transponder = replace(astern.transponder, mmsi=mmsi)
            ship = replace(
                astern, transponder=transponder, lat=astern.lat + gap_deg, overtakes_until=now + OVERTAKING_S
            )
            self.ships.append(ship)
            self.revealed[mmsi] = now
            self.send([*transponder.static(), ship.report(now)])


def report(trial: Trial, figures: SimpleNamespace, advisor: Advisor) -> bool:
    shed = sum(advisor.metric("tss_shed_total", what=what) for what in SHED)
    delays = trial.delays + [np.inf] * len(trial.revealed)  # advice that never came counts as the longest
    median, p95, most = np.percentile(delays, [50, 95, 100], method="higher")
    ships, encounters = advisor.metric("tss_ships"), np.median(trial.counts)
    print(f"ships held           {ships:,.0f}")
    print(f"sentences a second   {figures.rate:,.0f} sent; {advisor.metric('tss_lines_total'):,.0f} lines read in all")
    print(f"encounters at a time {encounters:.0f} (median)")
    print(
        f"report to advisory   median {median:.2f} s, 95th percentile {p95:.2f} s, most {most:.2f} s, of {len(delays)}"
    )
    print(f"shed                 {shed:.0f}")
    print(f"memory               {figures.memory_mb:.0f} MB at the most, daemon and worker together")
    print(f"cores used           daemon {figures.cores[0]:.2f}, worker {figures.cores[1]:.2f}")
    print(f"state database       {figures.state_mb:.1f} MB, with its journal")
    for name in ("detection", "planning"):
        total, count = (advisor.metric(f"tss_{name}_seconds_{part}") for part in ("sum", "count"))
        print(f"{name:<20} {1000 * total / count:.0f} ms on average, {count:.0f} times")
    asked = trial.options
    held = ships >= asked.ships and encounters >= asked.encounters and figures.rate > 0.99 * asked.rate
    return held and not shed and p95 < 2 and figures.memory_mb < 1000


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--duration", type=float, default=600, help="seconds, 30 or more")
    parser.add_argument("--ships", type=int, default=5000)
    parser.add_argument("--rate", type=int, default=2000, help="sentences a second")
    parser.add_argument("--encounters", type=int, default=20)
    options = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as name,
        Mosquitto(folder := Path(name)) as broker,
        socket.create_server(("127.0.0.1", 0)) as server,
    ):
        (folder / "lanes.geojson").write_text(chart(options.ships))
        source = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        advisor = Advisor(
            folder,
            "run",
            "--source",
            source,
            "--chart",
            folder / "lanes.geojson",
            "--broker",
            broker.url,
            "--state",
            folder / "state",
            "--feed-timeout",
            600,
        )
        try:
            advisor.await_log("planner ready")
            trial = Trial(options, server.accept()[0], broker.port)
            figures = trial.run([psutil.Process(advisor.process.pid), *advisor.children()])
            figures.state_mb = sum(file.stat().st_size for file in (folder / "state").iterdir()) / 1e6
            passed = report(trial, figures, advisor)
        finally:
            advisor.stop()
    print("all targets met" if passed else "A TARGET WAS MISSED")
    sys.exit(not passed)


if __name__ == "__main__":
    main()
