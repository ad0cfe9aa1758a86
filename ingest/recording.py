"""The lines of a recording, in which a daemon keeps what it heard and what it was told, for `replay` to read back."""

import json
from collections.abc import Mapping
from typing import Any, NamedTuple

from ingest.errors import IngestError
from ingest.lines import MAX_LINE_BYTES

INPUT_TYPES = ("reply", "route", "acknowledge", "shelve", "company", "particulars", "visibility", "wind", "undo")


class Heard(NamedTuple):
    """A line as it came from a feed."""

    time: float
    source: str
    origin: str  # within the source: the MQTT topic, or the sender of a datagram
    line: bytes


class Input(NamedTuple):
    """Something that a ship or the watch told the advisor, such as a reply or a route. It has not been checked."""

    time: float
    document: dict[str, Any]
    mmsi_of_topic: int | None = None  # if it came on a ship's own topic


def record_line(heard: Heard) -> str:
    """One line of ASCII JSON, without its end. Latin-1 carries any bytes there and back."""
    record = {"received": round(heard.time, 3), "source": heard.source, "origin": heard.origin}
    return json.dumps(record | {"line": heard.line.decode("latin-1")}, separators=(",", ":"))


def record_input(told: Input) -> str:
    """One line of ASCII JSON, without its end. Raises IngestError if it would be too long to be read back."""
    record = {"received": round(told.time, 3), "input": told.document, "mmsi_of_topic": told.mmsi_of_topic}
    line = json.dumps(record, separators=(",", ":"))
    if len(line) > MAX_LINE_BYTES:
        raise IngestError(f"the input takes {len(line):,} bytes to record, and the limit is {MAX_LINE_BYTES:,}")
    return line


def read_record(document: Mapping[str, Any]) -> Heard | None:
    """What `record_line` wrote, or None if the document is something else."""
    match document:
        case {"received": int(time) | float(time), "source": str(source), "origin": str(origin), "line": str(line)}:
            return Heard(time, source, origin, line.encode("latin-1", errors="replace"))
    return None


def is_input(document: Mapping[str, Any]) -> bool:
    """Whether a document is an input, as it was sent or as it was recorded."""
    if "input" in document and "received" in document:
        return True
    return document.get("type") in INPUT_TYPES and "schema" not in document  # which marks what the advisor publishes
