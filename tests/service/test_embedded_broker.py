import asyncio
import socket

import aiomqtt
import pytest

from advisor.service import broker


@pytest.fixture
async def port():
    listener = socket.create_server(("127.0.0.1", 0))
    async with broker.embedded_broker(listener):
        yield listener.getsockname()[1]


async def test_a_ship_is_not_handed_the_retained_advice_that_another_has_subscribed_to(port):
    async with aiomqtt.Client("127.0.0.1", port) as advisor, aiomqtt.Client("127.0.0.1", port) as first:
        for mmsi in (1, 2):
            await advisor.publish(f"tss/a/advisories/{mmsi}", "advice", qos=1, retain=True)
        await first.subscribe("tss/a/advisories/1")
        await anext(first.messages)
        async with aiomqtt.Client("127.0.0.1", port) as second:
            await second.subscribe("tss/a/advisories/2")
            assert (await anext(second.messages)).topic.value == "tss/a/advisories/2"


async def test_it_keeps_hundreds_of_retained_topics(port):
    topics = {f"tss/a/advisories/{mmsi}" for mmsi in range(200)}
    async with aiomqtt.Client("127.0.0.1", port) as client:
        for topic in topics:
            await client.publish(topic, "advice", qos=1, retain=True)
        await client.subscribe("tss/#")
        async with asyncio.timeout(60):
            while topics:
                topics.discard((await anext(client.messages)).topic.value)


async def test_a_subscriber_that_stops_reading_is_cut_off_and_the_others_go_on(port, monkeypatch):
    monkeypatch.setattr(broker, "STALLED_S", 0.2)
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    writer.write(b"\x10\x0d\x00\x04MQTT\x04\x02\x00\x00\x00\x01s" + b"\x82\x08\x00\x01\x00\x03big\x00")
    await reader.readexactly(9)  # the answers to CONNECT and SUBSCRIBE
    sent = 200 * 100_000
    async with aiomqtt.Client("127.0.0.1", port) as client, asyncio.timeout(60):
        for _ in range(200):
            await client.publish("big", b"x" * 100_000, qos=1)
        await asyncio.sleep(0.5)
        assert len(await reader.read()) < sent
        await client.subscribe("small")
        await client.publish("small", "still here")
        assert (await anext(client.messages)).payload == b"still here"
    writer.close()
