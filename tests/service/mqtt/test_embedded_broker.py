import asyncio
import socket

import aiomqtt
import pytest

from advisor.service.mqtt import embedded_broker as broker

ADVICE = "tss/a/advisories/1"


@pytest.fixture
async def address():
    listener = socket.create_server(("127.0.0.1", 0))
    async with broker.embedded_broker(listener, "tss/a/"):
        yield broker.advisor_address(listener)


@pytest.fixture
def stranger(address):
    return lambda **options: aiomqtt.Client(address.host, address.port, **options)


async def heard_so_far(client):
    """All that a subscriber to "#" has been sent, up to a message of its own."""
    await client.publish("end", qos=1)
    heard = []
    async with asyncio.timeout(60):
        while (message := await anext(client.messages)).topic.value != "end":
            heard.append((message.topic.value, message.payload.decode()))
    return heard


async def raw_client(address, client_id, will_topic=b"", clean=True):
    """A connection that has subscribed to "big", and that the test can break or leave unread."""
    fields = [client_id, *([will_topic, b"false"] if will_topic else [])]
    flags = 0x02 * clean | 0x24 * bool(will_topic)  # a will that is to be retained
    body = b"\x00\x04MQTT\x04%c\x00\x00" % flags + b"".join(b"\x00%c%s" % (len(each), each) for each in fields)
    reader, writer = await asyncio.open_connection(address.host, address.port)
    writer.write(b"\x10%c%s" % (len(body), body) + b"\x82\x08\x00\x01\x00\x03big\x00")
    await reader.readexactly(9)  # the answers to CONNECT and SUBSCRIBE
    return reader, writer


@pytest.mark.parametrize("login", [{}, {"username": "advisor", "password": "a guess"}])
async def test_no_other_client_can_publish_replace_or_clear_what_the_advisor_says(address, stranger, login):
    async with address.client() as advisor, stranger(**login) as other:
        await advisor.publish(ADVICE, "true", qos=1, retain=True)
        await advisor.subscribe("#")
        await heard_so_far(advisor)
        for topic in (ADVICE, "tss/a/advisories/2", "tss/a/status", "tss/a/results", "tss/a/from/1/2", "tss/a/from/x"):
            await other.publish(topic, "false", qos=1, retain=True)
        await other.publish(ADVICE, "", qos=1, retain=True)
        await other.subscribe("#")
        assert await heard_so_far(other) == [(ADVICE, "true")]
        assert await heard_so_far(advisor) == []


async def test_nor_can_it_do_so_by_its_last_will(address, stranger):
    async with stranger() as watch:
        await watch.subscribe("#")
        for topic in (ADVICE, "gone"):
            (await raw_client(address, topic.encode(), topic.encode()))[1].transport.abort()
        assert (await anext(watch.messages)).topic.value == "gone"
    async with stranger() as late:
        await late.subscribe("#")
        assert await heard_so_far(late) == [("gone", "false")]


async def test_any_client_may_send_inputs_and_use_topics_that_are_not_this_advisors(address, stranger):
    topics = ["tss/a/from/200000001", "tss/a/commands", "ais/data", "tss/another-area/status"]
    async with address.client() as advisor, stranger() as other:
        await advisor.subscribe("#")
        for topic in topics:
            await other.publish(topic, "{}", qos=1)
        assert [(await anext(advisor.messages)).topic.value for _ in topics] == topics


@pytest.mark.parametrize("clean", [True, False])
async def test_a_client_id_that_is_used_again_disconnects_the_old_client(address, stranger, clean):
    old, writer = await raw_client(address, b"bridge", clean=clean)
    async with stranger(identifier="bridge", clean_session=clean) as new, address.client() as advisor:
        assert await asyncio.wait_for(old.read(), 60) == b""
        await new.subscribe(ADVICE)
        await advisor.publish(ADVICE, "true", qos=1)
        assert (await anext(new.messages)).payload == b"true"
    writer.close()


async def test_clients_with_no_id_do_not_displace_each_other_and_none_displaces_the_advisor(address, stranger):
    async with address.client(identifier="tss-1") as advisor, stranger(identifier="") as a, stranger(identifier=""):
        await a.subscribe(ADVICE)
        with pytest.raises(aiomqtt.MqttError, match="identifier"):
            await stranger(identifier="tss-1").__aenter__()
        await advisor.publish(ADVICE, "true", qos=1)
        assert (await anext(a.messages)).payload == b"true"


@pytest.mark.parametrize("sent", [b"", b"GET / HTTP/1.1\r\n\r\n", b"\x10\x02\x00\x09", b"\x10\xff\xff\xff\xff\xff"])
async def test_what_is_not_mqtt_is_disconnected_quietly(address, monkeypatch, caplog, sent):
    monkeypatch.setattr(broker, "STALLED_S", 0.2)
    reader, writer = await asyncio.open_connection(address.host, address.port)
    writer.write(sent)
    assert await asyncio.wait_for(reader.read(), 60) == b""
    assert not [record for record in caplog.records if record.exc_info]
    writer.close()


async def test_a_message_past_the_limit_disconnects_its_sender(address):
    reader, writer = await raw_client(address, b"s")
    writer.write(b"\x30\x80\x80\x80\x01\x00\x03big")  # the start of a message of 2 MiB
    assert await asyncio.wait_for(reader.read(), 60) == b""
    writer.close()


async def test_a_ship_is_not_handed_the_retained_advice_that_another_has_subscribed_to(address, stranger):
    async with address.client() as advisor, stranger() as first:
        for mmsi in (1, 2):
            await advisor.publish(f"tss/a/advisories/{mmsi}", "advice", qos=1, retain=True)
        await first.subscribe("tss/a/advisories/1")
        await anext(first.messages)
        async with stranger() as second:
            await second.subscribe("tss/a/advisories/2")
            assert (await anext(second.messages)).topic.value == "tss/a/advisories/2"


async def test_it_keeps_hundreds_of_retained_topics(address):
    topics = {f"tss/a/advisories/{mmsi}" for mmsi in range(200)}
    async with address.client() as client:
        for topic in topics:
            await client.publish(topic, "advice", qos=1, retain=True)
        await client.subscribe("#")
        assert {topic for topic, _ in await heard_so_far(client)} == topics


async def test_a_subscriber_that_stops_reading_is_cut_off_and_the_others_go_on(address, stranger, monkeypatch):
    reader, writer = await raw_client(address, b"s")
    sent = 200 * 100_000
    async with stranger() as client, asyncio.timeout(60):
        monkeypatch.setattr(broker, "STALLED_S", 0.2)
        for _ in range(200):
            await client.publish("big", b"x" * 100_000, qos=1)
        await asyncio.sleep(0.5)
        assert len(await reader.read()) < sent
        await client.subscribe("small")
        await client.publish("small", "still here")
        assert (await anext(client.messages)).payload == b"still here"
    writer.close()


async def test_a_retained_input_is_dropped(address, stranger):
    async with address.client() as advisor, stranger() as watch:
        await advisor.subscribe("tss/a/commands", qos=1)
        await watch.publish("tss/a/commands", "retained", qos=1, retain=True)
        await watch.publish("tss/a/commands", "plain", qos=1)
        assert (await anext(advisor.messages)).payload == b"plain"


async def test_a_client_of_mqtt_5_is_told_to_use_the_older_protocol(stranger):
    with pytest.raises(aiomqtt.MqttError, match="Unsupported protocol version"):
        await stranger(protocol=aiomqtt.ProtocolVersion.V5).__aenter__()
