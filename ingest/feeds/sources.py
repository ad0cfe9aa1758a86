"""From the URLs that a user gives to the sources that they name."""

from collections.abc import Callable, Iterable

from ingest.addresses.mqtt_address import DEFAULT_PORTS
from ingest.addresses.urls import Url, parse_url
from ingest.errors import IngestError
from ingest.feeds.aisstream import AisstreamSource
from ingest.feeds.link import Source
from ingest.feeds.mqtt import MqttSource
from ingest.feeds.streams import GpsdSource, SerialSource, StandardInput, TcpSource
from ingest.feeds.udp import UdpSource
from ingest.target import Box


def parse_source(text: str, waters: Box | None = None) -> Source:
    """The source that a URL names. `waters` is the area to ask for, from a service that needs one."""
    if text == "-":
        return StandardInput()
    kinds: dict[str, Callable[[Url], Source]] = {
        "tcp": TcpSource,
        "udp": UdpSource,
        "serial": SerialSource,
        "gpsd": GpsdSource,
        **dict.fromkeys(DEFAULT_PORTS, MqttSource),
        "aisstream": lambda url: AisstreamSource(url, waters),
    }
    url = parse_url(text)
    if url.scheme not in kinds:
        raise url.error(f"a source is - (standard input), or begins with {', '.join(f'{kind}://' for kind in kinds)}")
    return kinds[url.scheme](url)


def parse_sources(texts: Iterable[str], waters: Box | None = None) -> list[Source]:
    """The sources that URLs name. None may be given twice, since the picture knows a source by its name."""
    sources: dict[str, Source] = {}
    for source in (parse_source(text, waters) for text in texts):
        if sources.setdefault(source.name, source) is not source:
            raise IngestError(f"{source.name}: this source is given twice")
    return list(sources.values())
