"""The real daemon and Mosquitto, with 200 boats fishing within 3 NM and two ships nearby that are about to collide.

    python benchmarks/fleet.py --duration 120

The delay is timed from the ships' first positions leaving our socket, to the give-way ship's advisory reaching a
subscriber. Needs the "dev" extra.
"""

import argparse
import json
import random
import socket
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from advisor.sea.geometry import heading_of
from advisor.sea.plane import Plane
from advisor.sea.units import KNOT, NM
from advisor.simulation.transponder import Transponder
from ingest.reports import NavStatus

sys.path.insert(0, str(Path(__file__).parents[1]))  # for the rigs of the tests

from tests.programs import Mosquitto
from tests.service.rig import Advisor, Subscriber

PLANE, GIVE_WAY, FIRST_BOAT = Plane(56.0, 5.0), 200_000_001, 201_000_000
REPORTS_EVERY_S = 10


@dataclass
class Vessel:
    transponder: Transponder
    position: complex
    course_deg: float
    speed_kn: float

    def sail(self) -> str:
        self.position += heading_of(self.course_deg) * self.speed_kn * KNOT * REPORTS_EVERY_S
        motion = self.speed_kn, self.course_deg % 360, round(self.course_deg) % 360, 0
        return self.transponder.position(time.time(), *PLANE.lat_lon(self.position), *motion)


def boats(count: int, chance: random.Random) -> list[Vessel]:
    return [
        Vessel(
            Transponder(FIRST_BOAT + k, f"BOAT {k}", chance.randint(12, 30), 6, 30, status=NavStatus.FISHING),
            heading_of(chance.uniform(0, 360)) * 3 * NM * chance.random() ** 0.5,
            chance.uniform(0, 360),
            chance.uniform(1, 5),
        )
        for k in range(count)
    ]


def sail(feed: socket.socket, count: int, duration_s: int) -> float:
    """Gives the time at which the two ships were first heard, which is half-way through."""
    chance, began, revealed = random.Random(0), time.time(), 0.0
    fleet, ships = boats(count, chance), list[Vessel]()
    sentences = [sentence for boat in fleet for sentence in boat.transponder.static()]
    for second in range(duration_s):
        if second == duration_s // 2:
            meeting, revealed = 6 * NM, time.time()
            ships.append(Vessel(Transponder(GIVE_WAY, "ALFA", 150, 24), meeting - 1.6j * NM, 0, 12))
            ships.append(Vessel(Transponder(GIVE_WAY + 1, "BRAVO", 150, 24), meeting + 1.6 * NM, 270, 12))
            sentences += [sentence for ship in ships for sentence in ship.transponder.static()]
        for boat in fleet[second % REPORTS_EVERY_S :: REPORTS_EVERY_S]:
            boat.course_deg += chance.gauss(0, 4)
            sentences.append(boat.sail())
        sentences += [ship.sail() for ship in ships if (second - duration_s // 2) % REPORTS_EVERY_S == 0]
        feed.sendall("".join(f"{sentence}\r\n" for sentence in sentences).encode())
        sentences = []
        time.sleep(max(0.0, began + second + 1 - time.time()))
    return revealed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--duration", type=int, default=120, help="seconds")
    parser.add_argument("--boats", type=int, default=200)
    options, heard = parser.parse_args(), list[tuple[float, dict]]()
    with (
        tempfile.TemporaryDirectory() as name,
        Mosquitto(folder := Path(name)) as broker,
        socket.create_server(("127.0.0.1", 0)) as server,
    ):
        source = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        advisor = Advisor(folder, "run", "--source", source, "--broker", broker.url, "--state", folder / "state")
        try:
            advisor.await_log("planner ready")
            subscriber = Subscriber(broker.port, [(f"tss/+/{kind}/+", 1) for kind in ("advisories", "encounters")])
            subscriber.client.on_message = lambda _, __, got: heard.append(
                (time.time(), json.loads(got.payload or "{}"))
            )
            revealed = sail(server.accept()[0], options.boats, options.duration)
        finally:
            advisor.stop()
    among_boats = [each for _, each in heard if min(each.get("mmsis", [0])) >= FIRST_BOAT]
    sounding = {each["id"] for each in among_boats if each["level"] != "caution"}
    ordered = {each["mmsi"] for _, each in heard if each.get("orders") and each["mmsi"] >= FIRST_BOAT}
    delay_s = next((at for at, each in heard if each.get("mmsi") == GIVE_WAY), float("inf")) - revealed
    print(f"encounters of boats {len({each['id'] for each in among_boats})}, of which {len(sounding)} sounded")
    print(f"groups              {len({each['group'] for each in among_boats})}")
    print(f"boats with orders   {len(ordered)}")
    print(f"report to advisory  {delay_s:.2f} s")
    sys.exit(len(sounding) > 10 or bool(ordered) or delay_s > 2)


if __name__ == "__main__":
    main()
