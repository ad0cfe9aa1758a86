"""What stands round a real daemon in these tests: a feed of AIS, a subscriber, and the process itself."""

import json
import os
import secrets
import socket
import subprocess
import sys
import threading
import time
import urllib.error
import urllib.request
from contextlib import suppress
from dataclasses import dataclass, replace

import paho.mqtt.client as paho
import psutil
from prometheus_client.parser import text_string_to_metric_families

from advisor.messages.published import AdvisoryMessage
from advisor.sea.geometry import heading_of
from advisor.sea.plane import Plane
from advisor.sea.units import KNOT, NM
from advisor.service.config.settings import Settings
from advisor.service.input_gate import InputGate
from advisor.service.listening import Address
from advisor.service.state.keeper import StateKeeper
from advisor.service.station import Station
from advisor.service.web.metrics import Metrics
from advisor.service.web.server import web_app
from advisor.simulation.listener import Listener
from advisor.simulation.transponder import Transponder
from advisor.simulation.vessel import Crew, Vessel
from ingest.reports import NavStatus
from ingest.tally import Tally
from tests.programs import TSS_ADVISOR, Mosquitto, free_port, wait_for
from tests.simulation.ships import ship

FIRST_START_S = 300  # the planner may have to be compiled
NOON = 1_767_268_800.0

# The program, with a system clock that is out by as many seconds as a file says.
WITH_A_CLOCK_TO_STEP = """
import pathlib, sys, time
error, true_time = pathlib.Path(sys.argv.pop(1)), time.time
time.time = lambda: true_time() + float(error.read_text())
from advisor.cli.main import main
main()
"""

# The program, with clocks that skip as many seconds as a file says, as on a machine that has slept.
WITH_CLOCKS_TO_SKIP = """
import pathlib, sys, time
from advisor.service import clock
skipped, true_time, steady = pathlib.Path(sys.argv.pop(1)), time.time, clock._steady
time.time = lambda: true_time() + float(skipped.read_text())
clock._steady = lambda: steady() + float(skipped.read_text())
from advisor.cli.main import main
main()
"""


@dataclass(frozen=True)
class Sailing:
    """A ship that holds her course and speed, from `ahead_nm` past a place."""

    mmsi: int
    place: tuple[float, float]
    course_deg: float
    speed_kn: float
    ahead_nm: float = 0.0
    name: str | None = None
    status: NavStatus = NavStatus.UNDER_WAY

    def sentences(self, seconds, stamp=None):
        run_m = self.ahead_nm * NM + self.speed_kn * KNOT * seconds
        lat, lon = Plane(*self.place).lat_lon(heading_of(self.course_deg) * run_m)
        transponder = Transponder(
            self.mmsi,
            self.name or f"TEST {self.mmsi % 100}",
            120,
            20,
            status=self.status,
            call_sign=f"QT{self.mmsi % 100}",
        )
        lines = [*transponder.static(), transponder.position(None, lat, lon, self.speed_kn, *[self.course_deg] * 2)]
        return [f"{tag_block(stamp) if stamp else ''}{line}\r\n" for line in lines]


def tag_block(stamp):
    tags, checksum = f"c:{int(stamp)}", 0
    for byte in tags.encode():
        checksum ^= byte
    return f"\\{tags}*{checksum:02X}\\"


def overtaking(mmsi=200000001, place=(54.4896, 19.0233), course_deg=25.6):
    """By default in the Gulf of Gdańsk's eastern outbound lane. The first ship overtakes the second."""
    return [Sailing(mmsi, place, course_deg, 18, -1.7), Sailing(mmsi + 1, place, course_deg, 8)]


def overtaking_inbound():
    return overtaking(200000011, (54.5811, 19.0513), 205.7)


def log_of(ships, start, seconds):
    return "".join(line for t in seconds for ship in ships for line in ship.sentences(t, start + t))


class AisFeed:
    """A TCP server that reports its ships twice a second. `clock_error_s` adds a station's time to each line."""

    def __init__(self, ships, clock_error_s=None):
        self.ships, self.clock_error_s, self.silent = list(ships), clock_error_s, False
        self.port = free_port()
        self.url = f"tcp://127.0.0.1:{self.port}"
        self.connections = self.sent = 0
        self._began = None

    def start(self):
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._serve, args=[socket.create_server(("127.0.0.1", self.port))])
        self._thread.start()
        return self

    def stop(self):
        self._stopping.set()
        self._thread.join()

    def disable_first_ship(self):
        """She is then not under command, which withdraws her advice at once."""
        self.ships[0] = replace(self.ships[0], status=NavStatus.NOT_UNDER_COMMAND)

    def lines(self, ships=None):
        self._began = self._began or time.monotonic()
        stamp = None if self.clock_error_s is None else time.time() + self.clock_error_s
        seconds = time.monotonic() - self._began
        return "".join(line for ship in ships or self.ships for line in ship.sentences(seconds, stamp))

    def _serve(self, server):
        server.setblocking(False)
        clients = []
        while not self._stopping.wait(0.5):
            with suppress(BlockingIOError):
                clients.append(server.accept()[0])
                self.connections += 1
            for client in [] if self.silent else clients:
                with suppress(OSError):
                    client.sendall(self.lines().encode())
                    self.sent += 1
        for each in (server, *clients):
            each.close()


class SteeredFeed(AisFeed):
    """Two ships that will collide in `tcpa_s`. The first gives way, and takes advice once the watch has passed it.

    With `hurry` set, the ships and the clocks of a daemon that is started as `program` go several times as fast.
    """

    PLANE = Plane(55.0, 3.0)

    def __init__(self, folder, tcpa_s=170, length_m=60):
        super().__init__([])
        self.hurry, self.sends_sizes, self.advice = False, True, list
        self._file, self._skipped, self._sailed_to = folder / "skipped", 0, None
        self.program = [sys.executable, "-c", WITH_CLOCKS_TO_SKIP, self._file]
        self.skip(0)
        self.vessels, self._transponders = {}, {}
        self.add_pair(200000001, 0j, tcpa_s, length_m)

    def add_pair(self, mmsi, place, tcpa_s=170, length_m=60):
        crews = Listener(self.PLANE, 5, None, by_radio=True), Crew()
        for number, (name, course_deg), crew in zip(
            (mmsi, mmsi + 1), (("ALFA", 0), ("BRAVO", 270)), crews, strict=True
        ):
            start = place - heading_of(course_deg) * 12 * KNOT * tcpa_s
            own = ship(f"{name} {number % 100}", start, course_deg, length_m=length_m)
            self._transponders[number] = Transponder(number, own.id, length_m, length_m / 6)
            self.vessels = self.vessels | {number: Vessel(own, crew)}

    def skip(self, seconds):
        self._skipped += seconds
        (written := self._file.with_name("skipping")).write_text(str(self._skipped))
        written.replace(self._file)

    def lines(self, ships=None):
        if self.hurry:
            self.skip(4)
        now, vessels = time.time() + self._skipped, self.vessels
        for advisory in {each["mmsi"]: each for each in self.advice() if each["type"] == "advisory"}.values():
            vessels[advisory["mmsi"]].crew.hear(AdvisoryMessage(**advisory), now)
        self._sailed_to = self._sailed_to or int(now)
        for second in range(self._sailed_to, int(now)):
            for vessel in vessels.values():
                vessel.sail(second)
        self._sailed_to = int(now)
        sent = [line for mmsi, vessel in vessels.items() for line in self._sentences(mmsi, vessel.hull, now)]
        return "".join(f"{line}\r\n" for line in sent)

    def _sentences(self, mmsi, hull, now):
        transponder, course = self._transponders[mmsi], self.PLANE.true_course(hull.position, hull.heading)
        place = self.PLANE.lat_lon(hull.position + hull.velocity * (now % 1))
        position = transponder.position(None, *place, hull.speed / KNOT, course, course, hull.turn_deg_s * 60)
        return [*transponder.static() * self.sends_sizes, position]


@dataclass(frozen=True)
class Heard:
    topic: str
    body: dict | None  # None: the topic was cleared
    retained: bool
    qos: int


def _body(payload):
    try:
        return json.loads(payload or "null")
    except ValueError:  # a test's own bad input
        return payload


class Subscriber:
    def __init__(self, port, topic="tss/#", login=None, tls=None):
        self.heard = []
        self.client = paho.Client(paho.CallbackAPIVersion.VERSION2)
        if login:
            self.client.username_pw_set(*login)
        if tls:
            self.client.tls_set(*map(str, tls))
        self._answers = []
        self.client.on_connect = lambda client, *_: client.subscribe(topic, qos=1)
        self.client.on_subscribe = self.client.on_unsubscribe = lambda *_: self._answers.append(True)
        self.client.on_message = lambda _, __, message: self.heard.append(
            Heard(message.topic, _body(message.payload), message.retain, message.qos)
        )
        self.client.connect("127.0.0.1", port)
        self.client.loop_start()
        wait_for(lambda: self._answers, what="the subscription")
        self.catch_up()

    def catch_up(self):
        """A round trip: whatever the broker had sent before it is then here."""
        before = len(self._answers)
        self.client.unsubscribe("nothing")
        wait_for(lambda: len(self._answers) > before, what="the broker's answer")

    def close(self):
        self.client.disconnect()
        self.client.loop_stop()

    def publish(self, topic, payload, retain=False):
        self.client.publish(topic, payload, qos=1, retain=retain).wait_for_publish(60)

    def ask(self, topic, document, results=None):
        """Send an input, and give its result, as this or another subscriber hears it."""
        request = secrets.token_hex()
        self.publish(topic, json.dumps(document | {"request": request}))
        answers = (results or self).on
        return wait_for(lambda: [each for each in answers("/results") if each["request"] == request], what="a result")[
            0
        ]

    def on(self, ending):
        """The bodies heard on the topics that end so, oldest first."""
        return [heard.body for heard in list(self.heard) if heard.topic.endswith(ending)]

    def holds(self, kind):
        """What stands now on the topics of one kind, by their last level."""
        last = {heard.topic: heard.body for heard in list(self.heard) if f"/{kind}/" in heard.topic}
        return {topic.rpartition("/")[2]: body for topic, body in last.items() if body}

    def await_status(self, state, reason="", area=""):
        def reached():
            last = (self.on(f"{area}/status") or [{}])[-1]
            return last.get("state") == state and reason in (last["reason"] or "") and last

        return wait_for(reached, FIRST_START_S, f"the status {state} {reason}")

    def await_advice(self, mmsi=200000001):
        def active():
            advisory = self.holds("advisories").get(str(mmsi))
            return advisory and advisory["state"] == "active" and advisory

        return wait_for(active, FIRST_START_S, f"advice for {mmsi}")

    def await_end(self, mmsi=200000001):
        """The message that ended her advice, once the topic has been cleared."""
        wait_for(lambda: self.on(f"advisories/{mmsi}")[-1] is None, what=f"the end of the advice for {mmsi}")
        return self.on(f"advisories/{mmsi}")[-2]


class Advisor:
    """A real `tss-advisor` process, with its page on a free port."""

    def __init__(self, folder, *arguments, environment=(), program=TSS_ADVISOR, stdout=None):
        self.http = f"127.0.0.1:{free_port()}"
        self._out, self._err = (folder / f"{self.http[10:]}.{name}" for name in ("out", "err"))
        with self._out.open("w") as out, self._err.open("w") as err:
            self.process = subprocess.Popen(
                [*program, str(arguments[0]), "--http", self.http, *map(str, arguments[1:])],
                stdin=subprocess.DEVNULL,
                stdout=stdout or out,
                stderr=err,
                env=os.environ | {"XDG_STATE_HOME": str(folder / "state-home")} | dict(environment),
            )

    @property
    def log(self):
        return self._err.read_text()

    @property
    def printed(self):
        return [json.loads(line) for line in self._out.read_text().split("\n")[:-1]]

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def get(self, path, body=None):
        """With a body it is a POST."""
        opener, data = urllib.request.build_opener(urllib.request.ProxyHandler({})), body and json.dumps(body).encode()
        try:
            with opener.open(f"http://{self.http}{path}", data) as page:
                return page.status, page.read().decode()
        except urllib.error.HTTPError as error:
            return error.code, error.read().decode()

    def metric(self, name, **labels):
        samples = (
            sample for family in text_string_to_metric_families(self.get("/metrics")[1]) for sample in family.samples
        )
        return next(sample.value for sample in samples if sample.name == name and sample.labels == labels)

    def await_log(self, words):
        wait_for(lambda: words in self.log or self.process.poll() is not None, FIRST_START_S, f"{words!r} in the log")
        assert words in self.log

    def exit_status(self):
        return self.process.wait(FIRST_START_S)

    def stop(self):
        self.process.terminate()
        return self.exit_status()


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Harbour:
    """Starts the parts of a test, and stops them after it."""

    def __init__(self, folder, stack):
        self.folder, self._stack = folder, stack

    def broker(self, *settings, started=True):
        broker = Mosquitto(self.folder, *settings)
        self._stack.callback(lambda: hasattr(broker, "process") and broker.process.kill())
        return broker.start() if started else broker

    def feed(self, ships=None, **options):
        return self._started(AisFeed(overtaking() if ships is None else ships, **options))

    def steered_feed(self, **options):
        """Silent until it is told otherwise, so that its ships wait for the daemon."""
        feed = SteeredFeed(self.folder, **options)
        feed.silent = True
        return self._started(feed)

    def _started(self, feed):
        self._stack.callback(feed.start().stop)
        return feed

    def subscriber(self, *arguments, **options):
        subscriber = Subscriber(*arguments, **options)
        self._stack.callback(subscriber.close)
        return subscriber

    def command(self, *arguments, **options):
        advisor = Advisor(self.folder, *arguments, **options)
        self._stack.callback(lambda: (advisor.process.kill(), advisor.process.wait(), print(advisor.log)))
        return advisor

    def run(self, feed, broker_url, *arguments, chart="gdansk", **options):
        waters = ("--chart", chart) if chart else ()
        return self.command("run", "--source", feed.url, *waters, "--broker", broker_url, *arguments, **options)

    def watch(self, *arguments, feed=None, **options):
        """A daemon between an overtaking and Mosquitto, and a subscriber who holds its first advisory."""
        feed, broker = feed or self.feed(), self.broker()
        subscriber = self.subscriber(broker.port)
        advisor = self.run(feed, broker.url, *arguments, **options)
        subscriber.await_advice()
        return feed, broker, advisor, subscriber


def station_of(folder=None, now=lambda: NOON, **settings):
    """A settled station with no broker, in this process. With a folder it keeps its state there."""
    given = Settings(state=folder, **settings)
    core, state = given.core(given.read_chart()), StateKeeper(given) if folder else None
    if state:
        state.restore_picture(core, now())
        state.restore_watch(core, now())
    station = Station(core, given, None, now=now, feeds=list, on_messages=lambda said: None, state=state)
    station.settled.set()
    return station, given


def app_of(station, settings, host="127.0.0.1"):
    """Its routes, as they are for a server that listens on `host`."""
    inputs = InputGate(station)
    return web_app(Address(host, 8080), station, settings, Metrics(station, Tally(), inputs), inputs)
