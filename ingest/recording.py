"""The line in which a daemon keeps what it heard, for `replay` to read back."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple


class Heard(NamedTuple):
    """A line as it came from a feed."""

    time: float
    source: str
    origin: str  # within the source: the MQTT topic, or the sender of a datagram
    line: bytes


def record_line(heard: Heard) -> str:
    """One line of ASCII JSON, without its end. Latin-1 carries any bytes there and back."""
    record = {"received": round(heard.time, 3), "source": heard.source, "origin": heard.origin}
    return json.dumps(record | {"line": heard.line.decode("latin-1")}, separators=(",", ":"))


def read_record(document: Mapping[str, Any]) -> Heard | None:
    """None if the document is not a line of a recording."""
    match document:
        case {"received": int(time) | float(time), "source": str(source), "origin": str(origin), "line": str(line)}:
            return Heard(time, source, origin, line.encode("latin-1", errors="replace"))
    return None
