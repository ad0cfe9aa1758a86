"""Real programs for the tests to talk to, on loopback."""

import os
import shutil
import socket
import subprocess
import sys
import time

import pytest

TSS_ADVISOR = [sys.executable, "-m", "advisor"]


def need(program):
    found = shutil.which(program, path=os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin", "/usr/local/sbin"]))
    if not found:
        pytest.skip(f"{program} is not installed")
    return found


def tss_advisor(*arguments, **options):
    """Run a command to its end, as a user would."""
    return subprocess.run([*TSS_ADVISOR, *map(str, arguments)], capture_output=True, text=True, timeout=300, **options)


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, seconds=60, what="the condition"):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Mosquitto:
    """A broker on a free port. `listener` and `settings` are lines of mosquitto.conf."""

    def __init__(self, folder, settings="allow_anonymous true", listener=""):
        self.program = need("mosquitto")
        self.port = free_port()
        self.url = f"mqtt://127.0.0.1:{self.port}"
        self.config = folder / f"mosquitto-{self.port}.conf"
        as_root = "user root\n" if os.geteuid() == 0 else ""  # else it drops to a user who cannot read the folder
        self.config.write_text(f"{as_root}{settings}\nlistener {self.port} 127.0.0.1\n{listener}\n")

    def start(self):
        self.process = subprocess.Popen([self.program, "-c", self.config], stderr=subprocess.DEVNULL)
        wait_for(lambda: is_listening(self.port), what="Mosquitto")
        return self

    def stop(self):
        self.process.terminate()
        self.process.wait()

    __enter__ = start

    def __exit__(self, *_):
        self.stop()
