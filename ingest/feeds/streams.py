"""Sources that are a stream of bytes: TCP, gpsd, a serial port and standard input."""

import asyncio
import os
import sys
import threading
from concurrent.futures import CancelledError

from ingest.addresses.urls import Url
from ingest.feeds.link import Link, Source, SourceError
from ingest.lines import LineSplitter

READ_BYTES = 16_384  # some 300 sentences, decoded in a few milliseconds: other tasks get their turn between reads
GPSD_PORT = 2947
GPSD_WATCH = b'?WATCH={"enable":true,"raw":1};\n'  # the sentences as received, whatever gpsd's version
AIS_BAUD = 38_400


async def _pass_on(reader: asyncio.StreamReader, writer: asyncio.StreamWriter, link: Link) -> None:
    link.connected()
    splitter = LineSplitter()
    try:
        while chunk := await reader.read(READ_BYTES):
            link.hear(splitter.feed(chunk))
            await asyncio.sleep(0)
        link.hear(splitter.finish())
    finally:
        writer.close()


class TcpSource(Source):
    """A server that sends lines to whoever connects."""

    default_port: int | None = None
    greeting = b""

    def __init__(self, url: Url) -> None:
        url.allow_options(())
        self.name, self._endpoint = url.name, url.endpoint(self.default_port)

    async def listen(self, link: Link) -> None:
        reader, writer = await asyncio.open_connection(*self._endpoint)
        writer.write(self.greeting)
        await _pass_on(reader, writer, link)


class GpsdSource(TcpSource):
    """A gpsd server, which is asked for its receivers' raw sentences."""

    default_port = GPSD_PORT
    greeting = GPSD_WATCH


class SerialSource(Source):
    """A serial port. A device that is not there is waited for, since a USB receiver may be plugged in later."""

    def __init__(self, url: Url) -> None:
        url.allow_options(("baud",))
        self.name, self._device = url.name, url.host.upper() or url.path  # serial://COM3 or serial:///dev/ttyUSB0
        if not self._device or (url.host and url.path):
            raise url.error("write the device with three slashes: serial:///dev/ttyUSB0?baud=38400")
        baud = url.options.get("baud", str(AIS_BAUD))
        if not baud.isdecimal() or not 0 < int(baud) < 10_000_000:
            raise url.error(f"baud must be a number such as {AIS_BAUD}")
        self._baud = int(baud)
        try:
            from serial_asyncio_fast import open_serial_connection
        except ImportError:
            raise url.error(
                'a serial port needs the "serial" extra. In the checkout: pip install ".[serial]"'
            ) from None
        self._open_port = open_serial_connection

    async def listen(self, link: Link) -> None:
        try:
            reader, writer = await self._open_port(url=self._device, baudrate=self._baud)
        except ValueError as error:
            raise SourceError(str(error)) from None
        await _pass_on(reader, writer, link)


class StandardInput(Source):
    """Standard input. A thread reads it, because an event loop cannot wait on a file, nor on a Windows pipe."""

    name = "standard input"
    reconnects_when_silent = False

    def __init__(self) -> None:
        self._ended = False

    async def listen(self, link: Link) -> None:
        if not self._ended:
            link.connected()
            chunks: asyncio.Queue[bytes] = asyncio.Queue(maxsize=1)
            threading.Thread(target=_read_input, args=(chunks, asyncio.get_running_loop()), daemon=True).start()
            splitter = LineSplitter()
            while chunk := await chunks.get():
                link.hear(splitter.feed(chunk))
            link.hear(splitter.finish())
            self._ended = True
        raise SourceError("the input has ended")


def _read_input(chunks: asyncio.Queue[bytes], loop: asyncio.AbstractEventLoop) -> None:
    while True:
        try:
            chunk = os.read(sys.stdin.fileno(), READ_BYTES)
        except (OSError, ValueError, AttributeError):  # closed, or never opened
            chunk = b""
        putting = chunks.put(chunk)
        try:
            asyncio.run_coroutine_threadsafe(putting, loop).result()
        except (RuntimeError, CancelledError):  # the daemon is stopping
            putting.close()
            return
        if not chunk:
            return
