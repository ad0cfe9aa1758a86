import json
import subprocess

import pytest

from advisor.files.bundled import CONFIG
from tests.programs import need, wait_for
from tests.service.rig import overtaking, overtaking_inbound

PASSWORD = "correct-horse-4711"


def logins(folder, *users):
    passwords = folder / "passwords"
    passwords.touch(0o600)
    for user in users:
        subprocess.run([need("mosquitto_passwd"), "-b", passwords, user, PASSWORD], check=True, capture_output=True)
    return f"allow_anonymous false\npassword_file {passwords}"


@pytest.fixture
def certificates(tmp_path):
    """A certificate authority, and certificates from it for the broker and a client."""
    for name in ("ca", "broker", "client"):
        command = f"req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN={name}"
        command += f" -keyout {name}.key -out {name}.pem"
        if name == "ca":
            command += " -addext keyUsage=critical,keyCertSign"
        else:
            command += " -CA ca.pem -CAkey ca.key -addext subjectAltName=IP:127.0.0.1 -addext basicConstraints=CA:FALSE"
        subprocess.run([need("openssl"), *command.split()], cwd=tmp_path, check=True, capture_output=True)
    return f"cafile {tmp_path}/ca.pem\ncertfile {tmp_path}/broker.pem\nkeyfile {tmp_path}/broker.key"


def test_it_publishes_over_tls_with_a_client_certificate_and_a_password_from_a_file(harbour, certificates):
    folder = harbour.folder
    broker = harbour.broker(logins(folder, "advisor"), f"{certificates}\nrequire_certificate true")
    (folder / "secret").write_text(f"{PASSWORD}\n")
    (folder / "advisor.toml").write_text(
        'broker_username = "advisor"\nbroker_password_file = "secret"\n'
        'broker_ca_file = "ca.pem"\nbroker_cert_file = "client.pem"\nbroker_key_file = "client.key"\n'
    )
    harbour.run(harbour.feed(), f"mqtts://127.0.0.1:{broker.port}", "--config", folder / "advisor.toml")
    tls = [folder / name for name in ("ca.pem", "client.pem", "client.key")]
    assert harbour.subscriber(broker.port, login=("advisor", PASSWORD), tls=tls).await_advice()


def test_a_broker_whose_certificate_is_not_trusted_is_refused(harbour, certificates):
    broker = harbour.broker("allow_anonymous true", certificates)
    advisor = harbour.run(harbour.feed(), f"mqtts://127.0.0.1:{broker.port}")
    assert advisor.exit_status() == 2
    assert "the broker's certificate is not trusted" in advisor.log


def test_a_refused_login_is_named_and_the_password_is_not(harbour):
    broker = harbour.broker(logins(harbour.folder, "advisor"))
    advisor = harbour.run(harbour.feed(), f"mqtt://advisor:wrong-{PASSWORD}@127.0.0.1:{broker.port}")
    assert advisor.exit_status() == 2
    assert f"error: {broker.url}: the broker refused the login" in advisor.log
    assert PASSWORD not in advisor.log


def test_with_the_example_acl_only_the_advisor_publishes_and_a_ship_reads_only_her_own_advice(harbour):
    users = logins(harbour.folder, "advisor", "watch", "200000001")
    broker = harbour.broker(f"{users}\nacl_file {CONFIG / 'deploy' / 'mosquitto.acl'}")
    watch, ship = (harbour.subscriber(broker.port, "#", (user, PASSWORD)) for user in ("watch", "200000001"))
    advisor = harbour.run(
        harbour.feed(overtaking() + overtaking_inbound()),
        f"mqtt://advisor@127.0.0.1:{broker.port}",
        *("--source", f"mqtt://advisor:{PASSWORD}@127.0.0.1:{broker.port}/ais/#", "--record", harbour.folder / "kept"),
        environment={"TSS_BROKER_PASSWORD": PASSWORD},
    )
    assert watch.await_advice(200000011) and ship.await_advice(200000001) and ship.await_status("online")
    wait_for(lambda: watch.holds("traffic"))

    for user in (ship, watch):
        user.publish("tss/gdansk/advisories/200000001", '{"state": "not the advisor\'s"}', retain=True)
    watch.catch_up(), ship.catch_up()
    assert {heard.topic for heard in ship.heard} == {"tss/gdansk/advisories/200000001", "tss/gdansk/status"}
    assert {each["state"] for each in watch.on("advisories/200000001")} == {"active"}

    pages = [advisor.get(path)[1] for path in ("/", "/healthz", "/metrics")]
    advisor.stop()
    recorded = [path.read_text() for path in (harbour.folder / "kept").iterdir()]
    shown = [advisor.log, *pages, *recorded, json.dumps([heard.body for heard in watch.heard])]
    assert recorded and not any(PASSWORD in text for text in shown)


def test_a_login_that_may_not_publish_is_told_so(harbour):
    broker = harbour.broker(f"{logins(harbour.folder, 'watch')}\nacl_file {CONFIG / 'deploy' / 'mosquitto.acl'}")
    advisor = harbour.run(harbour.feed([]), f"mqtt://watch:{PASSWORD}@127.0.0.1:{broker.port}")
    advisor.await_log("the broker must let us read and write")
