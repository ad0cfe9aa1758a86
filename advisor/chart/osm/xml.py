"""Parses an .osm file into the elements that Overpass would give in JSON."""

from typing import Any
from xml.parsers import expat

from advisor.files.errors import InputError
from advisor.files.text import MAX_NESTING

MAX_XML_ELEMENTS = 2_000_000


def parse_osm(text: str, name: str) -> dict[str, Any]:
    """The `elements` and the `remark` of OpenStreetMap XML."""
    parser, reader = expat.ParserCreate(), _Reader()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = reader.text, _refuse_doctype
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise InputError(f"{name}, line {error.lineno}, column {error.offset + 1}: not XML: {cause}") from error
    except InputError as error:
        raise InputError(f"{name}, line {parser.CurrentLineNumber}: {error}") from error
    return {"elements": reader.elements, "remark": "".join(reader.remark)}


def _refuse_doctype(*_: object) -> None:
    """Refuse a DOCTYPE, since a few lines of entities declared there can unpack to any size."""
    raise InputError("has a DOCTYPE, which OpenStreetMap XML never has; is it a web page, or some other XML?")


class _Reader:
    """Gathers elements from the XML parser's events."""

    def __init__(self) -> None:
        self.elements: list[dict[str, Any]] = []
        self.remark: list[str] = []
        self._open: list[tuple[str, dict[str, Any]]] = []
        self._count = 0

    def start(self, tag: str, fields: dict[str, Any]) -> None:
        self._count += 1
        if self._count > MAX_XML_ELEMENTS:
            raise InputError(f"holds more than the limit of {MAX_XML_ELEMENTS:,} XML elements")
        if len(self._open) >= MAX_NESTING:
            raise InputError(f"nested deeper than the limit of {MAX_NESTING} levels")
        if not self._open and tag != "osm":
            raise InputError(f"XML of <{tag:.40}>, where OpenStreetMap's has <osm>")
        kept: dict[str, Any] = {
            key: fields[key] for key in ("id", "type", "ref", "role", "lat", "lon") if key in fields
        }
        parent = self._open[-1][1] if self._open else {}
        if tag in ("node", "way", "relation"):
            kept["type"] = tag
            if fields.get("action") != "delete" and fields.get("visible") != "false":  # an editor keeps those
                self.elements.append(kept)
        elif tag == "tag":
            parent.setdefault("tags", {})[fields.get("k", "")] = fields.get("v")
        elif tag == "member":
            parent.setdefault("members", []).append(kept)
        elif tag == "nd":
            parent.setdefault("nodes", []).append(kept.get("ref"))
            if "lat" in kept:
                parent.setdefault("geometry", []).append(kept)
        self._open.append((tag, kept))

    def end(self, _: str) -> None:
        self._open.pop()

    def text(self, words: str) -> None:
        if self._open[-1][0] == "remark":
            self.remark.append(words)
