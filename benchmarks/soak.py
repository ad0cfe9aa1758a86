"""Memory over 24 simulated hours of ships coming and going, each with an MMSI never heard before.

    python benchmarks/soak.py

The demo's fleet sails the scheme and follows its advice, and a crowd passes by outside it. Their NMEA goes through the
decoder, the picture, the detector, the planner and the publisher to Mosquitto, on a replay's clock. Needs "dev".
"""

import argparse
import gc
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import psutil

from advisor.chart.reading import read_chart
from advisor.messages.summary import Said
from advisor.service.config.settings import Settings
from advisor.service.logs import start_logging
from advisor.service.replay.replayer import Replayer
from advisor.service.replay.stepping import Tick
from advisor.simulation.demo.fleet import DemoFleet
from advisor.simulation.transponder import Transponder
from advisor.watch.core import Core
from ingest.decoder import LineDecoder
from ingest.recording import Input
from ingest.reports import Report
from ingest.tally import Tally

sys.path.insert(0, str(Path(__file__).parents[1]))  # for the rigs of the tests

from tests.programs import Mosquitto

START = 1_750_000_000
NEWCOMER_EVERY_S, PASSER_REPORTS_AT_S = 10, (0, 180, 360, 540)
STEP_S = 10  # the reports of this long arrive together, so that a day takes minutes
SETTLED_H = 3  # a ship's name and size are kept for an hour after she has gone
FLAT = 1.03


def passers_by(second: int) -> Iterator[str]:
    for age_s in PASSER_REPORTS_AT_S:
        number, rest = divmod(second - age_s, NEWCOMER_EVERY_S)
        if number >= 0 and not rest:
            transponder = Transponder(202_000_000 + number, f"PASSER {number}", 100, 15)
            yield from transponder.static() if not age_s else ()
            yield transponder.position(None, 55.0 + age_s / 21_600, 18 + number % 200 / 100, 10, 0, 0)


class Soak:
    def __init__(self, core: Core) -> None:
        self.core, self.fleet = core, DemoFleet(core.waters.plane)
        self.ended: Counter[str] = Counter()
        self.hours: list[tuple[float, int]] = []

    def hear(self, messages: list[Said]) -> None:
        self.fleet.hear(messages)
        self.ended.update(message.type for message in messages if getattr(message, "ended", False))

    def reports(self, hours: int) -> Iterator[Report | Input | Tick]:
        decoder, waiting = LineDecoder(Tally()), []
        print("hour  ships now  encounters so far  advisories so far  memory MB  Python objects")
        for second in range(1, hours * 3600 + 1):
            for sentence in (*self.fleet.step(START + second), *passers_by(second)):
                for report in decoder.decode(sentence.encode()):
                    report.time = START + second
                    waiting.append(report)
            waiting += [Input(START + second, reply, mmsi) for mmsi, reply in self.fleet.replies(START + second)]
            if not second % STEP_S:
                yield from (*waiting, Tick(START + second, ""))
                waiting.clear()
            if not second % 3600:
                self.measure()

    def measure(self) -> None:
        gc.collect()
        memory_mb, objects = psutil.Process().memory_info().rss / 1e6, sys.getallocatedblocks()
        self.hours.append((memory_mb, objects))
        counts = f"{len(self.core.picture):9}  {self.ended['encounter']:17}  {self.ended['advisory']:17}"
        print(f"{len(self.hours):4}  {counts}  {memory_mb:9.1f}  {objects:14,}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hours", type=int, default=24, choices=range(SETTLED_H + 1, 1000), metavar="N")
    hours = parser.parse_args().hours
    start_logging("error")
    with tempfile.TemporaryDirectory() as folder, Mosquitto(Path(folder)) as broker:
        settings = Settings(chart=("gdansk",), broker=broker.url, traffic_interval_s=60)
        soak = Soak(settings.core(read_chart(settings.chart)))
        Replayer(settings, soak.core, soak.hear).step_by(soak.reports(hours), lambda tick: None)
    memory, objects = (last / settled for last, settled in zip(soak.hours[-1], soak.hours[SETTLED_H - 1], strict=True))
    print(f"from hour {SETTLED_H} to hour {hours}: memory {memory - 1:+.1%}, Python objects {objects - 1:+.1%}")
    sys.exit(max(memory, objects) > FLAT)


if __name__ == "__main__":
    main()
