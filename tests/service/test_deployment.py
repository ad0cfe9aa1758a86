import json
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from advisor.files.bundled import CONFIG
from advisor.service.config.configuration import defaults
from advisor.service.config.settings import PASSWORD_VARIABLE
from ingest.feeds import aisstream, mqtt
from tests.programs import need, wait_for

ROOT, DEPLOY = CONFIG.parent, CONFIG / "deploy"
DOCKERFILE = ROOT / "Dockerfile"
SECRETS = {PASSWORD_VARIABLE, mqtt.PASSWORD_VARIABLE, aisstream.KEY_VARIABLE}
USERS = ("advisor", "watch", "receiver", "200000001", "200000002")
PASSWORD = "correct-horse-4711"


def test_the_dockerfile_passes_hadolint():
    result = subprocess.run([Path(sys.executable).with_name("hadolint"), DOCKERFILE], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout


def test_the_deployment_files_set_only_variables_that_the_advisor_reads():
    text = "".join(path.read_text() for path in (DOCKERFILE, *DEPLOY.iterdir()))
    assert set(re.findall(r"TSS_\w+", text)) <= {*SECRETS, *(f"TSS_{key.upper()}" for key in defaults())}


def test_compose_passes_every_secret_on_and_keeps_the_state_on_a_volume():
    advisor = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]["advisor"]
    assert all(advisor["environment"][name].startswith(f"${{{name}:") for name in SECRETS)
    state = Path(advisor["command"][advisor["command"].index("--state") + 1])
    assert any(state.is_relative_to(volume.split(":")[1]) for volume in advisor["volumes"])


def test_systemd_keeps_the_state_in_the_units_own_folder():
    unit = (DEPLOY / "tss-advisor@.service").read_text()
    folder = re.search("^StateDirectory=(.*)", unit, re.MULTILINE)[1]
    assert re.search(f"^ExecStart=.* --state %S/{folder}/", unit, re.MULTILINE)


def test_every_dependency_is_pinned_within_its_bounds_and_with_no_address():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [each for name, extra in project["optional-dependencies"].items() if name != "benchmark" for each in extra]
    text = (ROOT / ".ci" / "constraints.txt").read_text()
    pins = [Requirement(line) for line in text.splitlines()]
    assert "://" not in text
    for needed in map(Requirement, project["dependencies"] + extras):
        versions = [str(pin.specifier).removeprefix("==") for pin in pins if pin.name == canonicalize_name(needed.name)]
        pinned = versions and all(version in needed.specifier for version in versions)
        assert pinned or needed.name == project["name"], f"{needed}: run `make pins`"


@pytest.fixture
def connect(harbour):
    """Connects a user to real Mosquitto, run with the shipped settings and ACL."""
    passwords = harbour.folder / "passwords"
    passwords.touch(0o600)
    for user in USERS:
        subprocess.run([need("mosquitto_passwd"), "-b", passwords, user, PASSWORD], check=True, capture_output=True)
    settings = (DEPLOY / "mosquitto.conf").read_text().replace("\nlistener 1883\n", "\n")
    settings = settings.replace("/mosquitto/data", str(harbour.folder)).replace("/mosquitto/config", str(DEPLOY))
    broker = harbour.broker(settings)
    return lambda user: harbour.subscriber(broker.port, "#", (user, PASSWORD))


def test_each_user_may_write_and_read_just_what_is_theirs(connect):
    channels = json.loads((ROOT / "docs" / "schemas" / "asyncapi.json").read_text())["channels"].values()
    inputs = {"tss/a/commands", "tss/a/from/200000001", "tss/a/from/200000002"}
    documented = {channel["address"].format(area="a", mmsi=200000001, id=7) for channel in channels}
    outputs = {*documented, "tss/a/results"} - inputs
    clients = {user: connect(user) for user in USERS}
    for user, client in clients.items():
        for topic in (*inputs, *outputs, "ais/data"):
            client.publish(topic, json.dumps({"by": user}))
    for client in clients.values():
        client.catch_up()

    written = {(heard.body["by"], heard.topic) for heard in clients["advisor"].heard}
    assert written == {
        *(("advisor", topic) for topic in outputs),
        ("watch", "tss/a/commands"),
        ("200000001", "tss/a/from/200000001"),
        ("200000002", "tss/a/from/200000002"),
        ("receiver", "ais/data"),
    }
    read = {user: {heard.topic for heard in client.heard} for user, client in clients.items()}
    assert read["watch"] == inputs | outputs
    assert read["200000001"] == {"tss/a/status", "tss/a/advisories/200000001", "tss/a/alerts/200000001"}
    assert read["200000002"] == {"tss/a/status"}


def test_a_subscriber_that_stalls_loses_nothing_of_five_times_the_default_queue(connect):
    advisor, watch = connect("advisor"), connect("watch")
    watch.client.loop_stop()
    sent = [advisor.client.publish("tss/a/advisories/1", json.dumps({"n": n}), qos=1) for n in range(5000)]
    wait_for(lambda: all(each.is_published() for each in sent), what="the broker to take them all")
    watch.client.loop_start()
    wait_for(lambda: len(watch.heard) >= len(sent), what="the queue to be delivered")
    assert [heard.body["n"] for heard in watch.heard] == list(range(5000))
