"""Uses a release as a user's program would: through its commands, its broker and its HTTP server, on loopback."""

import json
import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

import paho.mqtt.client as paho
from prometheus_client.parser import text_string_to_metric_families

from tests.programs import free_port, is_listening, wait_for
from tests.promises import traffic

AREA = "test"
TYPES = ("advisory", "alert", "encounter", "status", "traffic")
ROUTES = ("/", "/healthz", "/metrics")  # those under /page/ are not a public interface
FIRST_START_S = 600  # the planner may have to be compiled
REPORT_EVERY_S = 2


@dataclass
class Observed:
    """What a daemon was seen to do."""

    messages: list = field(default_factory=list)  # (topic, body, QoS), with a body of None where a topic was cleared
    retained: set = field(default_factory=set)  # the topics that a late subscriber was sent at once
    pages: dict = field(default_factory=dict)  # by route: (status, media type, text)
    printed: list = field(default_factory=list)
    exit_status: int | None = None

    def topics(self):
        """For each type of message, the pattern of its topic, its QoS, and whether it is retained."""
        found = {}
        for topic, body, qos in self.messages:
            if body and "type" in body:
                pattern = topic.replace(f"/{AREA}/", "/{area}/")
                for key in ("id", "mmsi"):
                    pattern = pattern.replace(f"/{body.get(key)}", f"/{{{key}}}")
                seen = found.setdefault(body["type"], {"topic": pattern, "qos": qos, "retained": False})
                seen["retained"] |= topic in self.retained
        return found

    def routes(self):
        return {route: {"status": status, "media_type": media} for route, (status, media, _) in self.pages.items()}

    def metrics(self):
        """The type of each series, by its name and labels. The process's own depend on the system, and are left out."""
        found = {}
        for family in text_string_to_metric_families(self.pages["/metrics"][2]):
            for sample in family.samples if not family.name.startswith("process_") else ():
                labels = (key if key == "feed" else f"{key}={value}" for key, value in sorted(sample.labels.items()))
                found[" ".join([sample.name, *labels])] = family.type
        return found


class Client:
    """Runs the `tss-advisor` of some Python in a folder, with none of the user's settings or state."""

    def __init__(self, folder, python=sys.executable):
        self.folder, self._program = folder, [str(python), "-m", "advisor"]
        environment = {name: value for name, value in os.environ.items() if not name.startswith("TSS_")}
        self.options = {"cwd": folder, "env": environment | {"XDG_STATE_HOME": str(folder)}, "encoding": "utf-8"}

    def run(self, *arguments):
        command = [*self._program, *map(str, arguments)]
        return subprocess.run(command, capture_output=True, timeout=FIRST_START_S, check=False, **self.options)

    def lines(self, *arguments):
        """The JSON that a command prints. It must succeed."""
        done = self.run(*arguments, "--json")
        assert done.returncode == 0, done.stderr
        return [json.loads(line) for line in done.stdout.splitlines()]

    def watch(self, chart, *more):
        """Feed the made-up ships to a daemon until it has sent each type of message, and then stop it."""
        feed, broker, http, seen = free_port(), free_port(), free_port(), Observed()
        flags = ["--source", f"udp://127.0.0.1:{feed}", "--chart", chart, "--area", AREA, "--json", *more]
        flags += ["--embedded-broker", f"127.0.0.1:{broker}", "--http", f"127.0.0.1:{http}"]
        with ExitStack() as stack:
            out = stack.enter_context((self.folder / "printed.jsonl").open("w+", encoding="utf-8"))
            daemon = subprocess.Popen([*self._program, "run", *map(str, flags)], stdout=out, **self.options)
            stack.callback(lambda: (daemon.kill(), daemon.wait()))
            wait_for(lambda: is_listening(broker) or daemon.poll() is not None, FIRST_START_S, "the broker")
            stack.enter_context(_subscribed(broker, lambda message: seen.messages.append(_heard(message))))

            def sent(kind, state=None):
                bodies = [body for _, body, _ in list(seen.messages) if body and body.get("type") == kind]
                return any(state in (None, body.get("state")) for body in bodies)

            _feed(feed, traffic.BYSTANDER, lambda: sent("status", "online"), FIRST_START_S)
            _feed(feed, traffic.SHIPS, lambda: all(map(sent, TYPES)), 120)
            with _subscribed(broker, lambda message: message.retain and seen.retained.add(message.topic)):
                seen.pages = {route: _get(http, route) for route in ROUTES}
            daemon.terminate()
            seen.exit_status = daemon.wait(60)
            wait_for(lambda: sent("status", "offline"), what="the last status")
            out.seek(0)
            seen.printed = [json.loads(line) for line in out]
        return seen


def _heard(message):
    return message.topic, json.loads(message.payload or "null"), message.qos


@contextmanager
def _subscribed(port, on_message):
    """Hears every topic. When the block ends, all that was retained has been heard."""
    client, answers = paho.Client(paho.CallbackAPIVersion.VERSION2), []
    client.on_message = lambda _, __, message: on_message(message)
    client.on_connect = lambda *_: client.subscribe("tss/#", qos=1)
    client.on_subscribe = lambda *_: client.unsubscribe("nothing")  # a round trip, behind the retained messages
    client.on_unsubscribe = lambda *_: answers.append(True)
    client.connect("127.0.0.1", port)
    client.loop_start()
    try:
        wait_for(lambda: answers, what="the subscription")
        yield
    finally:
        client.disconnect()
        client.loop_stop()


def _feed(port, ships, is_done, at_most_s):
    began, rounds = time.monotonic(), 0
    with socket.socket(type=socket.SOCK_DGRAM) as sender:
        while not is_done():
            seconds = time.monotonic() - began
            assert seconds < at_most_s, "the daemon has not sent all that it should"
            if seconds >= rounds * REPORT_EVERY_S:
                for sentence in traffic.sentences(seconds, ships, with_particulars=rounds % 10 == 0):
                    sender.sendto(f"{sentence}\r\n".encode(), ("127.0.0.1", port))
                rounds += 1
            time.sleep(0.05)


def _get(port, route):
    with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"http://127.0.0.1:{port}{route}") as page:
        return page.status, page.headers.get_content_type(), page.read().decode()
