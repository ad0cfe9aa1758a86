"""Subscribes to AIS on an MQTT broker: raw NMEA, AIS-catcher's JSON, or Digitraffic's topics."""

import asyncio
import dataclasses
import secrets

import aiomqtt

from ingest.addresses.mqtt_address import DEFAULT_WEBSOCKET_PATH, WEBSOCKET_SCHEMES, mqtt_address
from ingest.addresses.urls import Url
from ingest.feeds.link import Link, Source, SourceError
from ingest.lines import message_lines

PASSWORD_VARIABLE = "TSS_SOURCE_PASSWORD"
DIGITRAFFIC_RETRY_S = 15.0  # it allows an address five connections a minute
_REFUSED = 0x80  # and above, in the answer to a subscription


class MqttSource(Source):
    """A subscription to one topic, or one pattern of topics, on a broker."""

    def __init__(self, url: Url) -> None:
        path, self._topic = _path_and_topic(url)
        self._address = mqtt_address(dataclasses.replace(url, path=path), PASSWORD_VARIABLE, other_options=["topic"])
        self.name = f"{url.name}?topic={self._topic}" if "topic" in url.options else url.name
        if url.host.endswith("digitraffic.fi"):
            self.first_retry_s = DIGITRAFFIC_RETRY_S

    async def listen(self, link: Link) -> None:
        class Unqueued(asyncio.Queue[aiomqtt.Message]):
            """Passes each message on as it is read, so that none pile up here, however fast they come."""

            def put_nowait(self, message: aiomqtt.Message) -> None:
                # A position that the broker has retained may be days old, and would be taken for new.
                if not message.retain or message.topic.value.endswith("/metadata"):
                    link.hear(message_lines(message.payload), message.topic.value)

        try:
            identifier = f"tss-advisor-{secrets.token_hex(5)}"
            async with self._address.client(identifier=identifier, queue_type=Unqueued) as client:
                answers = await client.subscribe(self._topic)
                if any(getattr(answer, "value", answer) >= _REFUSED for answer in answers):
                    raise SourceError(f"the broker refused the subscription to {self._topic}")
                link.connected()
                await anext(client.messages)  # raises when the connection is lost
        except aiomqtt.MqttError as error:
            raise SourceError(_in_words(error)) from None


def _path_and_topic(url: Url) -> tuple[str, str]:
    """The WebSocket path and the topic in a URL: /mqtt before the topic, or any path with ?topic= after it."""
    path, topic = url.path, url.options.get("topic")
    if topic is None:
        path, topic = DEFAULT_WEBSOCKET_PATH, url.path[1:]
        if url.scheme in WEBSOCKET_SCHEMES and f"{url.path}/".startswith(f"{path}/"):
            topic = url.path[len(path) + 1 :]
    if not topic:
        raise url.error(f"the topic is missing: write {url.name.rstrip('/')}/TOPIC, where + and # are wildcards")
    try:
        aiomqtt.Wildcard(topic)
    except ValueError:
        raise url.error("in a topic, + stands for one whole level and # for all the last ones") from None
    return path, topic


def _in_words(error: aiomqtt.MqttError) -> str:
    text = str(error)
    if "Not authorized" in text or "Bad user name" in text:
        return "the broker refused the login: not authorised"
    return "the broker closed the connection" if "Disconnected" in text else text
