"""Keeps the broker in step with the advisor. Each connection begins with the present state, never with a backlog."""

import asyncio
import json
import socket
import ssl
from collections.abc import Iterable
from contextlib import suppress
from typing import Protocol

import aiomqtt
import structlog

from advisor.files.errors import InputError
from advisor.messages.published import Message, StatusMessage, utc
from advisor.service.claim import SILENT_S, Claim, read_payload
from advisor.service.outbox import Letter, Outbox, letters_of
from advisor.service.tasks import until_one_ends
from ingest.mqtt_address import MqttAddress

STANDING_TOPICS = ("advisories/+", "encounters/+", "alerts/+")
KEEPALIVE_S = 10  # the broker sends the last will after one and a half times this in silence
ANSWER_S = 10.0
FIRST_RETRY_S, LONGEST_RETRY_S = 0.5, 5.0
LAST_WORDS_S = 2.0
AT_ONCE = 50  # letters on their way before we wait for the broker's answers
LOGIN_REFUSED = (134, 135)  # MQTT's "bad user name or password" and "not authorized"

log = structlog.get_logger()


class Author(Protocol):
    """Whose words are published."""

    instance: str

    def utc_now(self) -> float: ...
    def post(self, letters: Iterable[Letter]) -> None: ...
    def standing(self) -> list[Message]: ...
    def status(self) -> StatusMessage: ...
    def offline(self, reason: str) -> StatusMessage: ...


class Publisher:
    def __init__(self, address: MqttAddress, prefix: str, author: Author) -> None:
        self.name = address.name
        self.trouble: str | None = "connecting"  # why it is not connected
        self.tried = asyncio.Event()  # the first attempt to connect has ended, one way or the other
        self.outbox = Outbox()
        self.keepalive_s = KEEPALIVE_S
        self._address, self._prefix, self._author = address, prefix, author
        self._claim = Claim(f"{prefix}status", author.instance, address.name)
        self._ever_connected = self._echoed = False

    @property
    def connected(self) -> bool:
        return self.trouble is None

    def send(self, letter: Letter) -> None:
        """With no connection it is dropped: what still stands will be sent when there is one."""
        if self.connected:
            self.outbox.put(letter)

    async def flush(self) -> None:
        """Give what waits a last chance to go."""
        with suppress(TimeoutError):
            await asyncio.wait_for(self.outbox.all_sent(), LAST_WORDS_S)

    async def run(self) -> None:
        """Until cancelled. Raises InputError if the area is taken, or if our first login is refused."""
        retry_s = FIRST_RETRY_S
        while True:
            try:
                await self._connection()
            except aiomqtt.MqttError as error:
                retry_s = FIRST_RETRY_S if self.connected else min(2 * retry_s, LONGEST_RETRY_S)
                self._note_loss(error)
            finally:
                self.trouble = self.trouble or "disconnected"
                self.outbox.empty()
            self.tried.set()
            await asyncio.sleep(retry_s)

    async def _connection(self) -> None:
        will = Letter.of(self._author.offline("the broker lost its connection to the advisor"))
        async with self._address.client(
            identifier=f"tss-{self._author.instance}",
            will=aiomqtt.Will(self._prefix + will.topic, will.payload, will.qos, will.retain),
            keepalive=self.keepalive_s,
            timeout=ANSWER_S,
            socket_options=[(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)],
        ) as client:
            client.pending_calls_threshold = 2 * AT_ONCE
            if not self._ever_connected:
                await self._claim.stake(client)
            self.trouble, self._ever_connected = None, True
            log.info("broker connected", broker=self.name, topics=f"{self._prefix}#")
            await self._start_afresh(client)
            self.tried.set()
            await until_one_ends(self._listen(client), self._deliver(client), self._expect_echo())

    async def _start_afresh(self, client: aiomqtt.Client) -> None:
        """Send all that stands, and subscribe, so that the broker shows what else it has retained."""
        self.outbox.empty()
        self._author.post(letters_of([*self._author.standing(), self._author.status()]))
        await client.subscribe([(self._prefix + topic, 0) for topic in (*STANDING_TOPICS, "status")])

    async def _deliver(self, client: aiomqtt.Client) -> None:
        while True:
            letters = await self.outbox.take(AT_ONCE)
            if self.outbox.overflowed:
                await self._start_afresh(client)
                continue
            await asyncio.gather(
                *(client.publish(self._prefix + it.topic, it.payload, it.qos, it.retain) for it in letters)
            )
            if len(letters) == AT_ONCE and not letters[0].qos:
                # Traffic is not acknowledged, and would fill the socket's buffers ahead of the next advisory.
                await client.unsubscribe(f"{self._prefix}traffic/+")  # does nothing, but is answered in its turn

    async def _listen(self, client: aiomqtt.Client) -> None:
        async for message in client.messages:
            topic = message.topic.value.removeprefix(self._prefix)
            if topic == "status":
                self._echoed |= not message.retain
                if self._claim.is_overwritten(message):
                    await self._start_afresh(client)
            elif message.retain and all(topic != standing.topic for standing in self._author.standing()):
                self._clear(topic, message)

    async def _expect_echo(self) -> None:
        """A broker does not tell a client that it may not publish: it just drops what it sends."""
        await asyncio.sleep(SILENT_S)
        if not self._echoed:
            log.error("our status does not come back: the broker must let us read and write", topics=f"{self._prefix}#")
        await asyncio.Future()

    def _clear(self, topic: str, leftover: aiomqtt.Message) -> None:
        if (content := read_payload(leftover)).get("state") == "active":
            time = utc(self._author.utc_now()).strftime("%Y-%m-%dT%H:%M:%SZ")
            ending = {"time": time, "state": "ended", "reason": "left over from before a restart or an outage"}
            self._author.post([Letter(topic, json.dumps(content | ending))])
        self._author.post([Letter(topic, "")])

    def _note_loss(self, error: aiomqtt.MqttError) -> None:
        if (refusal := _refusal(error)) and not self._ever_connected:
            raise InputError(f"{self.name}: {refusal}") from None
        trouble = refusal or self._in_words(error)
        if trouble != self.trouble:
            log.warning("broker unreachable; the advisor goes on and will try again", broker=self.name, cause=trouble)
        self.trouble = trouble

    def _in_words(self, error: aiomqtt.MqttError) -> str:
        if self.connected:
            return "the connection was lost"
        if isinstance(cause := error.__context__, OSError) and cause.strerror:
            return cause.strerror.lower()
        return "it did not accept the connection: see that the scheme (mqtt or mqtts) and any client certificate fit it"


def _refusal(error: aiomqtt.MqttError) -> str | None:
    """What trying again would not mend."""
    if isinstance(error, aiomqtt.MqttCodeError) and getattr(error.rc, "value", None) in LOGIN_REFUSED:
        return "the broker refused the login (not authorised): check the user name and the password"
    if isinstance(cause := error.__context__, ssl.SSLCertVerificationError):
        return f"the broker's certificate is not trusted ({cause.verify_message}): check the CA file and the host name"
    return None
