"""A log's bytes, in whatever encoding, to lines of UTF-8. JSON laid out over many lines gives a line a document."""

import codecs
import re
from collections.abc import Iterator
from itertools import chain

from ingest.lines import MAX_LINE_BYTES, LineSplitter

HEAD_BYTES = 32_768  # from which the encoding, the format and a table's header are told

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LAID_OUT_JSON = re.compile(rb'(?:\s*+(?:#|//|```).*+)*+\s*(?:\[\s*\{\s*"|\{[ \t]*[\r\n]\s*")')
_JSON_TOKEN = re.compile(
    rb"""  "(?:[^"\\\r\n]|\\[^\r\n])*+"?
    | (?P<margin>\n\{)
    | \n(?P<sentence>[^"{}!\r\n]*+![^"{}\r\n]*+)(?=[\r\n])
    | [{}]""",
    re.VERBOSE,
)


def read_lines(chunks: Iterator[bytes]) -> Iterator[list[bytes] | None]:
    """Batches of lines, and None where a live feed pauses. The first batch is long enough to tell the format by."""
    head, paused = b"", False
    for chunk in chunks:
        head += chunk
        if (paused := not chunk) or len(head) >= HEAD_BYTES:
            break
    chunks = chain([b""] if paused else [], chunks)
    if encoding := _wide_encoding(head):
        decode = codecs.getincrementaldecoder(encoding)(errors="replace").decode
        head, chunks = decode(head).encode(), (decode(chunk).encode() for chunk in chunks)
    head = head.removeprefix(codecs.BOM_UTF8)
    splitter = _DocumentSplitter() if _LAID_OUT_JSON.match(head) else LineSplitter()
    yield splitter.feed(head)
    for chunk in chunks:
        yield splitter.feed(chunk) if chunk else None
    yield splitter.finish()


def _wide_encoding(head: bytes) -> str | None:
    """Without a byte-order mark, UTF-16 shows by the zero in every other byte."""
    for mark, encoding in _MARKS:
        if head.startswith(mark) and 0 in head:
            return encoding
    even, odd, most = head[::2].count(0), head[1::2].count(0), 0.45 * len(head)
    if max(even, odd) > most and min(even, odd) < 0.1 * most:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


class _DocumentSplitter:
    """The outermost objects, whether in an array or one after another.

    Lest a broken one swallow the rest, a "{" in the margin always begins one, and a line of NMEA always ends one.
    """

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, chunk: bytes) -> list[bytes]:
        text, documents = self._rest + chunk, []
        depth = start = 0
        for token in _JSON_TOKEN.finditer(text):
            if token["sentence"] or token["margin"] or (token[0] == b"{" and not depth):
                documents += [text[start : token.start()]] if depth else []
                documents += [token["sentence"]] if token["sentence"] else []
                depth, start = (0, token.end()) if token["sentence"] else (1, token.end() - 1)
            elif depth and token[0] in (b"{", b"}"):
                depth += 1 if token[0] == b"{" else -1
                if not depth:
                    documents.append(text[start : token.end()])
                    start = token.end()
        self._rest = text[start if depth else max(start, text.rfind(b"\n")) :]
        if len(self._rest) > MAX_LINE_BYTES:
            documents.append(self._rest)
            self._rest = b""
        return documents

    def finish(self) -> list[bytes]:
        return self.feed(b"\n") + ([self._rest] if self._rest.strip() else [])
