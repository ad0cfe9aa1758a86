"""Subscribes to aisstream.io, which sends decoded AIS as JSON over a WebSocket."""

import json

import aiohttp

from ingest.addresses.secrets import read_secret
from ingest.addresses.urls import Url
from ingest.feeds.link import Link, Source, SourceError
from ingest.lines import MAX_MESSAGE_BYTES, message_lines
from ingest.target import Box

KEY_VARIABLE = "AISSTREAM_API_KEY"
HOST, PATH = "stream.aisstream.io", "/v0/stream"
LOOPBACK = ("127.0.0.1", "localhost", "::1")
MAX_ERROR_CHARACTERS = 200
DEFLATE_WINDOW_BITS = 15  # compression is offered, since the service drops messages for a client that has none


class AisstreamSource(Source):
    """A subscription to aisstream.io for one area."""

    first_retry_s = 2.0

    def __init__(self, url: Url, waters: Box | None) -> None:
        url.allow_options(("bbox", "key_file", "tls"))
        host = url.host or HOST
        encrypted = url.options.get("tls") != "off"
        if not encrypted and host not in LOOPBACK:
            raise url.error("tls=off would send the key in the clear, so it is only for a relay on this machine")
        if not (key := read_secret(url.options.get("key_file"), KEY_VARIABLE)):
            raise url.error(f"it needs an API key: set {KEY_VARIABLE}, or add ?key_file=FILE")
        if not (box := _read_box(url) if "bbox" in url.options else waters):
            raise url.error("it needs an area: add ?bbox=W,S,E,N")
        self.name = url.name if url.host else f"aisstream://{HOST}"
        self._key, self._box = key.strip(), box
        address = (f"[{host}]" if ":" in host else host) + (f":{url.port}" if url.port else "")
        self._url = f"{'wss' if encrypted else 'ws'}://{address}{url.path.rstrip('/') or PATH}"

    async def listen(self, link: Link) -> None:
        try:
            async with (
                aiohttp.ClientSession() as session,
                session.ws_connect(self._url, max_msg_size=MAX_MESSAGE_BYTES, compress=DEFLATE_WINDOW_BITS) as socket,
            ):
                await socket.send_json({"APIKey": self._key, "BoundingBoxes": _corners(self._box)})
                link.connected()
                async for message in socket:
                    if message.type in (aiohttp.WSMsgType.TEXT, aiohttp.WSMsgType.BINARY):
                        data = message.data.encode() if isinstance(message.data, str) else message.data
                        self._raise_any_error(data)
                        link.hear(message_lines(data))
        except aiohttp.ClientError as error:
            raise SourceError(self._without_key(str(error))) from None

    def _raise_any_error(self, data: bytes) -> None:
        if b'"error"' in data and b'"MessageType"' not in data:
            try:
                said = str(json.loads(data)["error"])
            except (ValueError, LookupError, TypeError, RecursionError):
                said = "an error"
            raise SourceError(f"the server says: {self._without_key(said)}")

    def _without_key(self, text: str) -> str:
        return text.replace(self._key, "***")[:MAX_ERROR_CHARACTERS]


def _read_box(url: Url) -> Box:
    try:
        west, south, east, north = map(float, url.options["bbox"].split(","))
    except ValueError:
        raise url.error("bbox is four numbers: west,south,east,north") from None
    if not (-90 <= south < north <= 90 and abs(west) <= 180 and abs(east) <= 180):
        raise url.error("bbox is west,south,east,north in degrees, with south less than north")
    return Box(west, south, east, north)


def _corners(box: Box) -> list[list[list[float]]]:
    """A box as aisstream takes it: latitude first, and in two parts across the date line."""
    spans = [(box.west, box.east)] if box.west <= box.east else [(box.west, 180.0), (-180.0, box.east)]
    return [[[box.south, west], [box.north, east]] for west, east in spans]
