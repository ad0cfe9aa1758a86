"""Listens for datagrams, from any number of receivers."""

import asyncio
import ipaddress
import re
import socket
import struct
import sys
from contextlib import suppress

from ingest.addresses.urls import Url
from ingest.feeds.link import Link, Source
from ingest.lines import LineSplitter

LARGEST_DATAGRAM = 65_535
RECEIVE_BUFFER_BYTES = 4 * 2**20  # seconds of a heavy feed, where the system allows so much
MAX_SENDERS = 1_000  # that are told apart at once
DATAGRAMS_A_TURN = 200
_ENDS_WHOLE = re.compile(rb"(?:,\w*\*[0-9A-Fa-f]{2}(?:,[\w.,-]*\d{10})?|\})[\s\0]{0,4}$")  # a sentence or JSON
_LATER_PART = re.compile(rb"[^!]{0,200}!..VD[MO],\d,[2-9]")
_SO_MEMINFO, _MEMINFO = 55, struct.Struct("9I")  # Linux: a socket's counters, of which the last is datagrams dropped


class UdpSource(Source):
    """A UDP port on which we listen."""

    reconnects_when_silent = False

    def __init__(self, url: Url) -> None:
        url.allow_options(())
        self.name, self._url, self._endpoint = url.name, url, url.endpoint()
        self._socket: socket.socket | None = None
        self._unfinished: dict[str, LineSplitter] = {}
        self._origins: dict[tuple[str, int], str] = {}  # the longest silent first
        self._last_origin = ""
        self._dropped = 0

    def open(self) -> None:
        if self._socket:
            return
        try:
            family, kind, _, _, address = socket.getaddrinfo(*self._endpoint, type=socket.SOCK_DGRAM)[0]
            self._socket = socket.socket(family, kind)
            self._socket.setblocking(False)
            with suppress(OSError):
                self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, RECEIVE_BUFFER_BYTES)
            self._socket.bind(address)
        except OSError as error:
            self.close()
            raise self._url.error(f"cannot listen there: {str(error.strerror).lower()}") from None
        if ipaddress.ip_address(address[0]).is_multicast:
            self.close()
            raise self._url.error("multicast is not supported: have the receiver send to this machine's own address")

    def close(self) -> None:
        if self._socket:
            self._socket.close()
        self._socket, self._dropped = None, 0

    async def listen(self, link: Link) -> None:
        assert self._socket, "open() comes first"
        link.connected()
        loop = asyncio.get_running_loop()
        while True:
            for _ in range(DATAGRAMS_A_TURN):  # while datagrams wait, receiving them lets no other task run
                datagram, sender = await loop.sock_recvfrom(self._socket, LARGEST_DATAGRAM)
                origin = self._origin(datagram, *sender[:2])
                link.hear(self._lines(datagram, origin), origin)
            self._count_drops(self._socket, link)
            await asyncio.sleep(0)

    def _origin(self, datagram: bytes, host: str, port: int) -> str:
        """The name of the receiver that a datagram came from.

        Each port is a receiver of its own, but for a script that sends each part of a message from a new one.
        """
        if not (origin := self._origins.pop((host, port), None)):
            goes_on = self._last_origin.startswith(f"{host}:") and _LATER_PART.match(datagram)
            origin = self._last_origin if goes_on else f"{host}:{port}"
        self._origins[host, port] = self._last_origin = origin
        if len(self._origins) > MAX_SENDERS:
            self._unfinished.pop(self._origins.pop(next(iter(self._origins))), None)
        return origin

    def _lines(self, datagram: bytes, sender: str) -> list[bytes]:
        """The lines that a datagram completes.

        Some senders leave off the line end; a serial-to-network box cuts lines wherever its buffer fills.
        """
        splitter = self._unfinished.pop(sender, None) or LineSplitter()
        lines = splitter.feed(datagram)
        if _ENDS_WHOLE.search(splitter.unfinished):
            lines += splitter.finish()
        elif splitter.unfinished:
            self._unfinished[sender] = splitter
        return lines

    def _count_drops(self, listener: socket.socket, link: Link) -> None:
        if sys.platform == "linux":
            with suppress(OSError, struct.error):
                dropped = _MEMINFO.unpack(listener.getsockopt(socket.SOL_SOCKET, _SO_MEMINFO, _MEMINFO.size))[-1]
                if dropped > self._dropped:
                    link.overflowed(dropped - self._dropped)
                self._dropped = dropped
