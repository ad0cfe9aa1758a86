"""Each kind of feed against a server on loopback that does what the service's own documentation says."""

import asyncio
import json
import os
import pty
import socket
import subprocess
import sys
import time
from contextlib import asynccontextmanager

import aiomqtt
import pytest
from aiohttp import web

from ingest.errors import IngestError
from ingest.feeds.feed import Feed
from ingest.feeds.sources import parse_source, parse_sources
from ingest.lines import MAX_MESSAGE_BYTES
from ingest.tally import Cause, Tally
from ingest.target import Box
from tests.ingest.formats.test_json import LOCATION, MOTION, aisstream
from tests.ingest.sentences import ALFA, ALFA_1, ALFA_2, BRAVO, BRAVO_1, BRAVO_2, NOON, G, base_station, position
from tests.programs import Mosquitto, free_port, need

HERE = "127.0.0.1"
BURST = 30_000  # more than a socket holds
KEY = "k3y-0f-the-test"


class Listener:
    def __init__(self, url, timeout_s, waters):
        self.reports, self.states, self.lines, self.tally = [], [], [], Tally()
        self.losses = []
        source = parse_source(url, waters)
        source.first_retry_s = 0.05
        self.feed = Feed(
            source,
            self.tally,
            timeout_s,
            lambda report, *_: self.reports.append(report),
            lambda feed: self.states.append(feed.health.reason or "up"),
            self.lines.append,
            on_lost=lambda feed: self.losses.append(feed.health.reason),
        )

    async def until(self, condition, meanwhile=None):
        deadline = time.monotonic() + 60
        while not condition():
            assert not self.task.done(), self.task.exception()
            assert time.monotonic() < deadline, f"gave up; the feed went through {self.states}"
            if meanwhile:
                meanwhile()
            await asyncio.sleep(0.02)

    async def connected(self):
        await self.until(lambda: self.feed.health.connected)

    async def heard(self, count):
        await self.until(lambda: len(self.reports) >= count)
        return self.reports

    async def said(self, words):
        await self.until(lambda: any(words in state for state in self.states))


@asynccontextmanager
async def listening(url, timeout_s=600, waters=None):
    listener = Listener(url, timeout_s, waters)
    listener.task = asyncio.create_task(listener.feed.run())
    try:
        yield listener
    finally:
        listener.task.cancel()
        await asyncio.gather(listener.task, return_exceptions=True)


@asynccontextmanager
async def tcp_server(port=0):
    """Gives its port, and the writer of each connection."""
    writers = []
    server = await asyncio.start_server(lambda _, writer: writers.append(writer), HERE, port)
    try:
        yield server.sockets[0].getsockname()[1], writers
    finally:
        server.close()
        for writer in writers:
            writer.close()


async def test_tcp_is_read_however_the_bytes_are_cut_and_whatever_rubbish_is_among_them():
    async with tcp_server() as (port, writers), listening(f"tcp://{HERE}:{port}") as listener:
        await listener.until(lambda: writers)
        writers[0].write(b"\xff\0" * 200_000 + b"\n")
        for byte in f"{ALFA_1}\r\n{ALFA_2}\n{G}\r\n".encode():
            writers[0].write(bytes([byte]))
            await asyncio.sleep(0)
        static, moving = await listener.heard(2)
    assert (static.name, moving.lat, listener.tally.rejects) == ("TEST ALFA", 51, {Cause.TOO_LONG: 1})
    assert listener.lines[-1].line == G.encode()


async def test_a_server_that_is_down_at_first_and_drops_later_is_tried_again_and_no_fragment_outlives_it():
    port = free_port()
    async with listening(f"tcp://{HERE}:{port}") as listener:
        await listener.said("connection refused")
        async with tcp_server(port) as (_, writers):
            await listener.until(lambda: writers)
            writers[0].write(f"{G}\n{ALFA_1}\n".encode())
            writers[0].close()
            await listener.until(lambda: len(writers) > 1)
            writers[1].write(f"{BRAVO_2}\n{position(BRAVO)}\n".encode())
            assert [report.mmsi for report in await listener.heard(2)] == [ALFA, BRAVO]
            assert listener.states == ["connection refused", "up", "closed by the other end", "up"]


@pytest.mark.parametrize(("chatter", "reason"), [(b"", "silent for 1 s"), (b"$GPGLL,,\n", "no AIS for 1 s")])
async def test_a_feed_that_stays_connected_and_gives_no_ais_is_reported_and_reconnected(chatter, reason):
    async with tcp_server() as (port, writers), listening(f"tcp://{HERE}:{port}", timeout_s=1) as listener:

        def send(line):
            return lambda: writers and writers[-1].write(line)

        await listener.until(lambda: listener.feed.health.up, send(f"{G}\n".encode()))
        connections = len(writers)
        await listener.until(lambda: not listener.feed.health.up, send(chatter))
        assert listener.states[-1].startswith(reason)
        await listener.until(lambda: listener.feed.health.up, send(f"{G}\n".encode()))
        assert len(writers) > connections


async def test_a_drop_is_no_loss_if_the_feed_is_back_within_the_timeout():
    async with tcp_server() as (port, writers), listening(f"tcp://{HERE}:{port}") as listener:
        for connection in range(2):
            await listener.until(lambda count=connection: len(writers) > count)
            writers[-1].write(f"{G}\n".encode())
            writers[-1].close()
        await listener.until(lambda: len(listener.states) >= 4)
        assert listener.states[:4] == ["up", "closed by the other end"] * 2
        assert (listener.losses, listener.feed.health.lost) == ([], False)


@pytest.mark.parametrize("hangs_up", [True, False])
async def test_a_feed_is_lost_once_for_each_whole_timeout_without_ais_however_often_it_reconnects(hangs_up):
    async with tcp_server() as (port, writers), listening(f"tcp://{HERE}:{port}", timeout_s=0.5) as listener:
        health = listener.feed.health
        for _ in range(2):
            await listener.until(lambda: health.up, lambda: writers and writers[-1].write(f"{G}\n".encode()))
            assert not health.lost
            losses, connections = len(listener.losses), len(writers)
            await listener.until(
                lambda count=connections: health.lost and len(writers) > count + 1,
                lambda: hangs_up and writers[-1].close(),
            )
            assert (len(listener.losses), health.up) == (losses + 1, False)
            assert health.age_s >= 0.5


async def test_a_feed_that_never_answers_is_lost():
    async with listening(f"tcp://{HERE}:{free_port()}", timeout_s=0.2) as listener:
        await listener.until(lambda: listener.losses)
        assert listener.feed.health.lost


async def test_a_feeds_lag_is_on_its_health_and_its_reports_are_timed_by_it():
    async with tcp_server() as (port, writers), listening(f"tcp://{HERE}:{port}") as listener:
        await listener.until(lambda: writers)
        sent = int(time.time()) - 90
        writers[0].write(f"{base_station(sent)}\n{position()}\n".encode())
        [report] = await listener.heard(1)
        assert report.time == pytest.approx(sent, abs=1)
        assert 90 <= listener.feed.health.lag_s <= time.time() - sent


def udp_sender():
    return socket.socket(type=socket.SOCK_DGRAM)


@asynccontextmanager
async def udp_listening(**options):
    with udp_sender() as probe:
        probe.bind((HERE, 0))
        address = probe.getsockname()
    async with listening(f"udp://{HERE}:{address[1]}", **options) as listener:
        await listener.connected()
        yield listener, address


async def test_a_datagram_may_hold_several_lines_or_half_of_one_or_have_no_line_end():
    async with udp_listening() as (listener, address):
        with udp_sender() as sender:
            for datagram in (f"{G}\r\n{G}\r\n", G[:20], G[20:] + "\n", G, json.dumps({"nmea": [G]})):
                sender.sendto(datagram.encode(), address)
        assert len(await listener.heard(5)) == 5
    assert not listener.tally.rejects


async def test_two_receivers_on_one_machine_do_not_get_their_fragments_mixed():
    async with udp_listening() as (listener, address):
        with udp_sender() as one, udp_sender() as other:
            for sender, line in ((one, ALFA_1), (other, BRAVO_1), (one, ALFA_2), (other, BRAVO_2)):
                sender.sendto(line.encode(), address)
        assert [each.destination for each in await listener.heard(2)] == ["PORT ALFA", "SOMEWHERE ELSE BRAVO"]


async def test_a_script_may_send_each_fragment_from_a_new_socket():
    async with udp_listening() as (listener, address):
        with udp_sender() as first, udp_sender() as second:
            first.sendto(ALFA_1.encode(), address)
            second.sendto(ALFA_2.encode(), address)
        assert (await listener.heard(1))[0].name == "TEST ALFA"


async def test_a_silent_udp_port_is_reported_and_stays_open_and_cannot_be_taken_twice():
    async with udp_listening(timeout_s=0.2) as (listener, address):
        await listener.said("silent")
        with pytest.raises(IngestError, match="address already in use"):
            parse_source(listener.feed.name).open()
        with udp_sender() as sender:
            sender.sendto(G.encode(), address)
        await listener.said("up")


async def test_datagrams_that_come_faster_than_they_are_read_are_counted():
    async with udp_listening() as (listener, address):
        with udp_sender() as sender:
            for _ in range(BURST):
                sender.sendto(b"\n", address)
        await listener.until(lambda: listener.tally.lines + listener.tally.rejects[Cause.OVERLOAD] == BURST)
    assert listener.tally.rejects[Cause.OVERLOAD]


async def test_a_serial_port_is_waited_for_and_read_and_may_be_unplugged_and_plugged_in_again(tmp_path):
    device = tmp_path / "ttyAIS"
    async with listening(f"serial://{device}?baud=38400") as listener:
        await listener.said("no such file")
        for count in (1, 2):
            receiver, port = pty.openpty()
            device.symlink_to(os.ttyname(port))
            await listener.connected()
            os.write(receiver, f"{G}\r\n".encode())
            await listener.heard(count)
            device.unlink()
            os.close(receiver), os.close(port)
            await listener.until(lambda: not listener.feed.health.connected)
    assert [report.mmsi for report in listener.reports] == [ALFA, ALFA]


async def test_gpsd_passes_on_what_its_receiver_hears():
    port = free_port()
    async with tcp_server() as (receiver_port, writers):
        command = [need("gpsd"), "-N", "-n", "-b", "-S", str(port), f"tcp://{HERE}:{receiver_port}"]
        gpsd = await asyncio.create_subprocess_exec(*command, stderr=subprocess.DEVNULL)
        try:
            async with listening(f"gpsd://{HERE}:{port}") as listener:
                await listener.until(
                    lambda: {getattr(each, "name", None) for each in listener.reports} == {None, "TEST ALFA"},
                    lambda: writers and writers[-1].write(f"{G}\r\n{ALFA_1}\r\n{ALFA_2}\r\n".encode()),
                )
        finally:
            gpsd.kill()
            await gpsd.wait()
    assert listener.tally.rejects.keys() <= {Cause.LONE_FRAGMENT}  # we may have joined between two


def test_standard_input_is_a_source():
    program = """if True:
        import asyncio, os
        from ingest.feeds.feed import Feed
        from ingest.feeds.sources import parse_source
        from ingest.tally import Tally
        def changed(feed):
            print(feed.health.reason, flush=True)
            feed.health.up or os._exit(0)
        asyncio.run(Feed(parse_source("-"), Tally(), 60, lambda report, *_: print(report.mmsi), changed).run())"""
    done = subprocess.run([sys.executable, "-c", program], input=G, capture_output=True, text=True, timeout=60)
    assert done.stdout.splitlines() == ["None", str(ALFA), "the input has ended"]


async def publish(port, *messages, retain=False, **login):
    async with aiomqtt.Client(HERE, port, **login) as client:
        for topic, payload in messages:
            await client.publish(topic, payload, qos=1, retain=retain)


async def test_mqtt_carries_raw_nmea_and_ais_catchers_json_and_outlasts_the_broker(tmp_path):
    with Mosquitto(tmp_path) as broker:
        await publish(broker.port, ("ais/days-old", position(BRAVO)), retain=True)
        async with listening(f"{broker.url}/ais/#") as listener:
            await listener.connected()
            raw = [("ais/1", ALFA_1), ("ais/2", BRAVO_1), ("ais/1", ALFA_2), ("ais/2", f"{BRAVO_2}\r\n{G}\r\n")]
            await publish(broker.port, ("ais/1", b"x" * (MAX_MESSAGE_BYTES + 1)), ("ais/1", b""), *raw)
            alfa, bravo, _ = await listener.heard(3)
            assert (alfa.destination, bravo.destination) == ("PORT ALFA", "SOMEWHERE ELSE BRAVO")
            broker.stop()
            await listener.until(lambda: not listener.feed.health.connected)
            broker.start()
            await listener.connected()
            await publish(broker.port, ("ais/data", json.dumps({"class": "AIS", "rxuxtime": NOON, "nmea": [G]})))
            assert (await listener.heard(4))[3].time == NOON
    assert listener.tally.rejects == {Cause.TOO_LONG: 1}


@pytest.fixture(scope="module")
def certificate(tmp_path_factory):
    """Self-signed, and so its own CA. It does for the broker and for the client."""
    folder = tmp_path_factory.mktemp("tls")
    request = (
        f"req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=test -addext subjectAltName=IP:{HERE}"
    )
    files = folder / "cert.pem", folder / "key.pem"
    subprocess.run(
        [need("openssl"), *request.split(), "-out", files[0], "-keyout", files[1]], check=True, capture_output=True
    )
    return files


def broker_with(tmp_path, scheme, certificate, more=""):
    """A broker with a second listener for that scheme, and the port of it."""
    port, (cert, key) = free_port(), certificate
    listener = (
        f"listener {port} {HERE}\nsocket_domain ipv4\nprotocol {'websockets' if 'ws' in scheme else 'mqtt'}\n{more}\n"
    )
    tls = f"cafile {cert}\ncertfile {cert}\nkeyfile {key}" if scheme in ("mqtts", "wss") else ""
    return Mosquitto(tmp_path, listener=listener + tls), port


@pytest.mark.parametrize(
    "url",
    [
        "mqtts://{address}/vessels-v2/#?ca_file={ca}",
        "ws://{address}/vessels-v2/+/+",
        "wss://{address}/mqtt/vessels-v2/#?ca_file={ca}",
        "wss://{address}/mqtt?topic=vessels-v2/#&ca_file={ca}",
    ],
)
async def test_digitraffics_topics_are_read_over_tls_and_websocket(tmp_path, certificate, url):
    broker, port = broker_with(tmp_path, url.partition(":")[0], certificate)
    metadata = {"timestamp": NOON * 1000, "name": "TEST ALFA", "draught": 68, "refA": 160, "refB": 33, "type": 70}
    with broker:
        async with listening(url.format(address=f"{HERE}:{port}", ca=certificate[0])) as listener:
            await listener.connected()
            topics = {"status": {"updated": NOON}, f"{ALFA}/location": LOCATION, f"{ALFA}/metadata": metadata}
            await publish(broker.port, *((f"vessels-v2/{topic}", json.dumps(each)) for topic, each in topics.items()))
            moving, static = await listener.heard(2)
    assert (moving.mmsi, moving.time, moving.lat) == (ALFA, NOON, 51)
    assert (static.mmsi, static.time, static.length_m, static.draught_m) == (ALFA, NOON, 193, 6.8)
    assert not listener.tally.rejects


async def test_a_broker_is_not_trusted_without_its_ca_and_may_ask_for_our_certificate(tmp_path, certificate):
    broker, port = broker_with(tmp_path, "mqtts", certificate, "require_certificate true")
    url, (cert, key) = f"mqtts://{HERE}:{port}/ais", certificate
    with broker:
        async with listening(url) as listener:
            await listener.said("certificate verify failed")
        async with listening(f"{url}?ca_file={cert}&cert_file={cert}&key_file={key}") as listener:
            await listener.connected()


async def test_a_password_comes_from_the_environment_and_a_refused_one_is_named(tmp_path, monkeypatch):
    subprocess.run([need("mosquitto_passwd"), "-c", "-b", tmp_path / "users", "pilot", KEY], check=True)  # noqa: ASYNC221
    with Mosquitto(tmp_path, f"password_file {tmp_path / 'users'}") as broker:
        async with listening(f"mqtt://pilot:wr0ng@{HERE}:{broker.port}/ais") as listener:
            await listener.said("refused the login")
        assert "wr0ng" not in str([listener.feed.name, listener.states])
        monkeypatch.setenv("TSS_SOURCE_PASSWORD", KEY)
        async with listening(f"mqtt://pilot@{HERE}:{broker.port}/ais") as listener:
            await listener.connected()


@asynccontextmanager
async def aisstream_server(has_traffic=True):
    """Gives its URL, and the subscriptions that it has had."""
    subscriptions = []

    async def stream(request):
        await (client := web.WebSocketResponse()).prepare(request)
        subscriptions.append(await client.receive_json())
        if (key := subscriptions[-1]["APIKey"]) != KEY:
            await client.send_json({"error": f"Api Key {key} Is Not Valid"})
        else:
            confirmation = {"CompressionEnabled": bool(client.compress)}
            await client.send_json({"MessageType": "SubscriptionConfirmation", "Message": confirmation})
        if key == KEY and has_traffic and client.compress:
            await client.send_bytes(aisstream("PositionReport", **MOTION).encode())
            await client.send_str(json.dumps(json.loads(aisstream("ShipStaticData", Name="TEST ALFA")), indent=2))
        await client.receive()
        return client

    app = web.Application()
    app.router.add_get("/v0/stream", stream)
    await (runner := web.AppRunner(app)).setup()
    await web.TCPSite(runner, HERE, 0).start()
    try:
        yield f"aisstream://{HERE}:{runner.addresses[0][1]}?tls=off", subscriptions
    finally:
        await runner.cleanup()


async def test_aisstream_is_asked_for_our_waters_latitude_first(monkeypatch):
    monkeypatch.setenv("AISSTREAM_API_KEY", KEY)
    async with aisstream_server() as (url, subscriptions), listening(url, waters=Box(1, 50, 2, 52)) as listener:
        moving, static = await listener.heard(2)
    assert subscriptions == [{"APIKey": KEY, "BoundingBoxes": [[[50, 1], [52, 2]]]}]
    assert (moving.lat, static.name) == (51, "TEST ALFA")


async def test_aisstreams_confirmation_is_no_sign_of_life(monkeypatch):
    monkeypatch.setenv("AISSTREAM_API_KEY", KEY)
    async with aisstream_server(has_traffic=False) as (url, _), listening(url, 0.5, Box(1, 50, 2, 52)) as listener:
        await listener.until(lambda: listener.tally.lines > 1 and listener.losses)
    assert "up" not in listener.states
    assert not listener.tally.rejects


async def test_aisstreams_refusal_is_passed_on_without_the_key(save):
    async with aisstream_server() as (url, subscriptions):
        url += f"&bbox=179,50,-179,52&key_file={save('wr0ng')}"
        async with listening(url) as listener:
            await listener.said("the server says: Api Key *** Is Not Valid")
    assert subscriptions[0]["BoundingBoxes"] == [[[50, 179], [52, 180]], [[50, -180], [52, -179]]]


@pytest.mark.parametrize(
    ("urls", "cause"),
    [
        (f"{HERE}:10110", "not a URL such as tcp://"),
        (f"http://{HERE}", "begins with tcp://"),
        (f"tcp://{HERE}", "the port is missing"),
        (f"tcp://{HERE}:99999", "up to 65535"),
        (f"tcp://{HERE}:1 tcp://{HERE}:1", "given twice"),
        ("serial://dev/ttyUSB0", "three slashes"),
        ("serial:///dev/ttyUSB0?baud=fast", "baud must be a number"),
        (f"mqtt://pilot:{KEY}@{HERE}", "the topic is missing"),
        (f"mqtt://{HERE}/a/#/b", "for all the last ones"),
        (f"mqtt://{HERE}/ais?password={KEY}", "only these options"),
        (f"mqtt://{HERE}/ais?ca_file=ca.pem", "use mqtts://"),
        (f"mqtts://{HERE}/ais?ca_file=nowhere.pem", "cannot use the CA file nowhere.pem"),
        (f"aisstream://{HERE}", "set AISSTREAM_API_KEY"),
    ],
)
def test_a_source_that_cannot_work_is_refused_with_the_cause_and_no_secret(urls, cause, monkeypatch):
    monkeypatch.delenv("AISSTREAM_API_KEY", raising=False)
    with pytest.raises(IngestError, match=cause) as refusal:
        parse_sources(urls.split())
    assert KEY not in str(refusal.value)
