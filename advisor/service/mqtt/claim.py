"""Keeps two advisors from publishing on one area, by listening for each other on its status topic."""

import asyncio
import json
import secrets
import time
from contextlib import suppress
from typing import Any

import aiomqtt

from advisor.files.errors import InputError

HEARTBEAT_S = 5.0
SILENT_S = 2.2 * HEARTBEAT_S  # an advisor that has missed two heartbeats is gone


def new_instance() -> str:
    """A name for this run of the daemon. An earlier run's sorts first."""
    return f"{time.time_ns() // 1_000_000:011x}{secrets.token_hex(3)}"


def read_payload(message: aiomqtt.Message) -> dict[str, Any]:
    """A message's JSON object, or an empty one if it holds anything else."""
    try:
        content = json.loads(message.payload)
    except (ValueError, RecursionError):
        return {}
    return content if isinstance(content, dict) else {}


class Claim:
    """One advisor's hold on a status topic. Its methods raise InputError when another has the better right."""

    def __init__(self, status_topic: str, instance: str, broker: str) -> None:
        self._topic, self._instance = status_topic, instance
        self._taken = InputError(
            f"another advisor is already running on this area: it publishes {status_topic} on {broker}. "
            "Stop it, or give this one another --area"
        )

    async def stake(self, client: aiomqtt.Client) -> None:
        """Check for a rival before publishing. A retained status may be a dead one's, so only a heartbeat counts."""
        await client.subscribe(self._topic)
        await client.unsubscribe(self._topic)  # once this is answered, a retained status has come
        if not any([self._rival(await anext(client.messages)) for _ in range(len(client.messages))]):
            return
        await client.subscribe(self._topic)
        with suppress(TimeoutError):
            async with asyncio.timeout(SILENT_S):
                heard = await anext(message async for message in client.messages if not message.retain)
                if self._rival(heard):
                    raise self._taken

    def is_overwritten(self, status: aiomqtt.Message) -> bool:
        """Whether another has just published our status. Of two that began unaware of each other, the elder stays."""
        if status.retain or read_payload(status).get("instance") == self._instance:
            return False
        if (rival := self._rival(status)) and rival < self._instance:
            raise self._taken
        return True

    def _rival(self, status: aiomqtt.Message) -> str | None:
        match read_payload(status):
            case {"state": "online" | "degraded", "instance": str(instance)} if instance != self._instance:
                return instance
        return None
