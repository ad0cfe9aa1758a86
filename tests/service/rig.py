"""What stands round a real daemon in these tests: a feed of AIS, a subscriber, and the process itself."""

import json
import os
import socket
import subprocess
import threading
import time
import urllib.error
import urllib.request
from contextlib import suppress
from dataclasses import dataclass, replace

import paho.mqtt.client as paho
import psutil
from prometheus_client.parser import text_string_to_metric_families

from advisor.sea.geometry import heading_of
from advisor.sea.plane import Plane
from advisor.sea.units import KNOT, NM
from advisor.simulation.transponder import Transponder
from tests.programs import TSS_ADVISOR, free_port, wait_for

FIRST_START_S = 300  # the planner may have to be compiled


@dataclass(frozen=True)
class Sailing:
    """A ship that holds her course and speed, from `ahead_nm` past a place."""

    mmsi: int
    place: tuple[float, float]
    course_deg: float
    speed_kn: float
    ahead_nm: float = 0.0

    def sentences(self, seconds, stamp=None):
        run_m = self.ahead_nm * NM + self.speed_kn * KNOT * seconds
        lat, lon = Plane(*self.place).lat_lon(heading_of(self.course_deg) * run_m)
        transponder = Transponder(self.mmsi, f"TEST {self.mmsi % 100}", 120, 20)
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
        self.connections = 0
        self._began = None

    def start(self):
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._serve, args=[socket.create_server(("127.0.0.1", self.port))])
        self._thread.start()
        return self

    def stop(self):
        self._stopping.set()
        self._thread.join()

    def put_first_ship_far_ahead(self):
        self.ships[0] = replace(self.ships[0], ahead_nm=self.ships[0].ahead_nm + 3.5)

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
        for each in (server, *clients):
            each.close()


@dataclass(frozen=True)
class Heard:
    topic: str
    body: dict | None  # None: the topic was cleared
    retained: bool
    qos: int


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
            Heard(message.topic, json.loads(message.payload or "null"), message.retain, message.qos)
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
                env=os.environ | dict(environment),
            )

    @property
    def log(self):
        return self._err.read_text()

    @property
    def printed(self):
        return [json.loads(line) for line in self._out.read_text().split("\n")[:-1]]

    def children(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def get(self, path):
        try:
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://{self.http}{path}") as page:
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
