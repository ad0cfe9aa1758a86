"""The demo's shore station: serves the simulated ships' NMEA over TCP, in real time, as a receiver would."""

import asyncio
import json
import socket
import time
from collections.abc import Callable, Iterable

from advisor.messages.published import Published
from advisor.sea.plane import Plane
from advisor.service.listening import LOOPBACK, Address
from advisor.simulation.demo.fleet import DemoFleet
from advisor.simulation.vessel import STEP_S


class DemoStation:
    """Listens on loopback at `url`, for the daemon to take as its source."""

    def __init__(self, plane: Plane) -> None:
        self._fleet = DemoFleet(plane)
        self._listener = socket.create_server((LOOPBACK, 0))
        self._listener.setblocking(False)
        self.url = f"tcp://{Address.to_reach(self._listener)}"

    def hear(self, messages: Iterable[Published]) -> None:
        """Pass the advice on to the ships."""
        self._fleet.hear(messages)

    async def transmit(self, now: Callable[[], float], reply: Callable[[int, bytes], object]) -> None:
        """Send AIS to the daemon until cancelled. `reply` is given each ship's answer to her advice, with her MMSI."""
        loop = asyncio.get_running_loop()
        self._client, _ = await loop.sock_accept(self._listener)  # stays open, or the demo would end as a lost feed
        due = time.monotonic()
        while True:
            await loop.sock_sendall(self._client, "".join(f"{line}\r\n" for line in self._fleet.step(now())).encode())
            for mmsi, document in self._fleet.replies(now()):
                reply(mmsi, json.dumps(document).encode())
            due += STEP_S
            await asyncio.sleep(due - time.monotonic())
