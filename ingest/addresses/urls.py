"""The URL of a source or a broker, taken apart. Its name and its errors never show a login or an option."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from urllib.parse import unquote, urlsplit

from ingest.errors import IngestError


@dataclass(frozen=True)
class Url:
    """The parts of a URL."""

    name: str  # safe to show
    scheme: str
    host: str
    port: int | None
    path: str
    username: str | None = field(repr=False)
    password: str | None = field(repr=False)
    options: dict[str, str] = field(repr=False)

    def error(self, cause: str) -> IngestError:
        return IngestError(f"{self.name}: {cause}")

    def allow_options(self, allowed: Collection[str]) -> None:
        """Raises IngestError if the URL has any other option."""
        if not self.options.keys() <= set(allowed):
            takes = f"only these options: {', '.join(allowed)}" if allowed else "no options"
            raise self.error(f'after "?", {self.scheme} takes {takes}')

    def endpoint(self, default_port: int | None = None) -> tuple[str, int]:
        """The host and the port. Raises IngestError if either is missing."""
        port = self.port or default_port
        if not self.host or not port:
            raise self.error(f"the {'port' if self.host else 'host'} is missing: write {self.scheme}://host:port")
        return self.host, port


def parse_url(text: str) -> Url:
    """Take a URL apart. Unlike in a web address, "#" and "+" stand for themselves: they are MQTT's wildcards."""
    text = text.strip()
    scheme, mark, rest = text.partition("://")
    if not mark or not scheme.isalpha():
        raise IngestError(f'"{_without_secrets(text)}" is not a URL such as tcp://host:port or mqtt://host:port')
    name = f"{scheme.lower()}://{_without_secrets(rest)}"
    try:
        parts = urlsplit(text.replace("#", "%23"))
        host, port = parts.hostname or "", parts.port
        host.encode("idna")
    except ValueError:
        raise IngestError(f"{name}: cannot read the host and the port (a number up to 65535)") from None
    if "@" in parts.path + parts.query and parts.scheme != "serial":
        raise IngestError(f'{name}: write "@" as %40 in a path or option, and "/" as %2F and "?" as %3F in a login')
    pairs = (pair.partition("=") for pair in parts.query.split("&") if pair)
    return Url(
        name=name,
        scheme=parts.scheme,
        host=host,
        port=port,
        path=unquote(parts.path),
        username=unquote(parts.username) if parts.username else None,
        password=unquote(parts.password) if parts.password else None,
        options={key.lower(): unquote(value) for key, _, value in pairs},
    )


def _without_secrets(text: str) -> str:
    if re.search(r"\?[^@]*=[^@]*@", text):  # the "@" may end a login or lie within an option: show neither side
        return "..."
    return text.rpartition("@")[2].partition("?")[0]
