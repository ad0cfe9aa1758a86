"""Keeps what a release offers and the files that it writes, for tests/promises to hold every later version to.

Give it a checkout of the release that is installed in its own .venv, and a name for the new folder here. From the top
of this checkout:

    .venv/bin/python -m tests.data.releases.record ../released 0.1.0

A release with a new setting needs a value for it in SETTINGS. Never edit a folder once it is recorded.
"""

import argparse
import json
import shutil
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.promises import introspect, traffic
from tests.promises.client import Client
from tests.promises.traffic import place

# None is a default, so that a key which is no longer read cannot pass unseen.
SETTINGS = {
    "source": ["tcp://127.0.0.1:10110", "udp://127.0.0.1:10111"],
    "feed_timeout_s": 90,
    "chart": ["chart.geojson"],
    "bbox": "2.8,54.8,3.2,55.2",
    "safety_depth_m": 12.5,
    "area": "test-strait",
    "broker": "mqtts://127.0.0.1:8883",
    "broker_username": "advisor",
    "broker_password_file": "password.txt",
    "broker_ca_file": "ca.pem",
    "broker_cert_file": "advisor.pem",
    "broker_key_file": "advisor.key",
    "embedded_broker": "127.0.0.1:1884",
    "traffic_interval_s": 10,
    "http": "127.0.0.1:8081",
    "tiles": "http://127.0.0.1:8082/{z}/{x}/{y}.png",
    "record": "recordings",
    "record_limit_mb": 500,
    "worker_timeout_s": 20,
    "log_level": "warning",
    "risk.margin_m": 3000,
    "risk.look_ahead_s": 720,
    "risk.close_quarters_m": 250,
    "risk.assumed_size_factor": 0.8,
    "planning.decision_time_s": 120,
    "planning.min_alteration_deg": 20,
    "planning.max_alteration_deg": 55,
    "planning.speed_steps": [0.8, 0.4],
    "planning.economic_way_loss": 0.15,
    "planning.crossing_tolerance_deg": 25,
    "planning.clearance_m": 80,
    "planning.restricted_visibility": True,
    "planning.domain_model": "fujii",
    "planning.population": 60,
    "planning.generations": 50,
    "advice.domain_margin": 0.3,
    "advice.helm_delay_s": 45,
    "advice.valid_for_s": 150,
    "advice.time_limit_s": 5,
    "advice.seed": 7,
}


def scenario():
    """Between them, its ships use every field."""

    def ship(name, east_m, north_m, course_deg, speed_kn, **more):
        motion = {"course_deg": course_deg, "speed_kn": speed_kn}
        return {"id": name, **place(east_m, north_m), **motion, "length_m": 120, **more}

    own = {"turn_radius_m": 400, "speed_change_kn_min": 1.5, "priority": 12, "dangerous_cargo": True}
    domain = {"ahead": 600, "astern": 400, "port": 200, "starboard": 300}
    slowing = [place(-3000, 0) | {"speed_kn": 8}, place(-4000, 0)]
    return {
        "$schema": "schemas/scenario.json",
        "name": "every field",
        "description": "A ship in a lane gives way to one that crosses it.",
        "chart": "chart.geojson",
        "settings": {key.split(".")[1]: value for key, value in SETTINGS.items() if key.startswith("planning.")},
        "ships": [
            ship("A", 1200, -4000, 0, 12, destination=place(1200, 5000), domain_m=domain, **own),
            ship("B", 5200, 0, 270, 12, route=slowing, cooperative=False, domain_model="coldwell"),
            ship("C", -4500, -8000, 90, 0, status="fishing"),
        ],
    }


def record(checkout, to, scratch):
    python = checkout / ".venv/bin/python"
    client = Client(scratch, python)

    def ask(*question):
        command = [python, introspect.__file__, *question]
        return json.loads(subprocess.check_output(command, **client.options))

    def keep(name, *values, indent=None):
        lines = (json.dumps(value, indent=indent, ensure_ascii=False) + "\n" for value in values)
        (to / name).write_text("".join(lines), encoding="utf-8")

    shutil.copytree(checkout / "docs/schemas", to / "schemas")

    (scratch / "chart.geojson").write_text(json.dumps(traffic.chart()))
    keep("chart.geojson", *client.lines("chart", "chart.geojson"))

    defaults = ask("default_settings")
    (to / "settings.toml").write_text("".join(f"{key} = {json.dumps(SETTINGS[key])}\n" for key in defaults))
    (to / "password.txt").write_text("made-up\n")
    keep("settings-as-read.json", ask("settings_in", to / "settings.toml"), indent=1)
    (to / "example-settings.toml").write_text(ask("example_settings"), encoding="utf-8")

    (scratch / "scenario.json").write_text(json.dumps(scenario()))
    keep("scenario.json", ask("scenario_in", "scenario.json"), indent=1)
    keep("plan.json", *client.lines("plan", to / "scenario.json", "--export", "exported"))
    keep("simulation.json", *client.lines("simulate", to / "scenario.json"))

    seen = client.watch(to / "chart.geojson", "--record", to / "recording")
    keep("decoded.jsonl", *client.lines("decode", to / "recording"))

    offered = {
        "commit": subprocess.check_output(["git", "-C", checkout, "rev-parse", "--short", "HEAD"], text=True).strip(),
        "commands": ask("commands"),
        "settings": defaults,
        "topics": seen.topics(),
        "routes": seen.routes(),
        "metrics": seen.metrics(),
        "api": ask("api"),
        "bundled": ask("bundled"),
        "exports": sorted(path.name for path in (scratch / "exported").iterdir()),
    }
    keep("interface.json", offered, indent=1)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("name")
    given = parser.parse_args()
    to = Path(__file__).resolve().parent / given.name
    to.mkdir()
    with TemporaryDirectory() as scratch:
        record(given.checkout.resolve(), to, Path(scratch))


if __name__ == "__main__":
    main()
