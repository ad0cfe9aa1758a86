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
_LAID_OUT_JSON = re.compile(rb'\s*(?:\[\s*\{\s*"|\{[ \t]*[\r\n]\s*")')
_JSON_TOKEN = re.compile(rb'"(?:[^"\\\r\n]|\\[^\r\n])*+"?|[\r\n]\{|[{}]')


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
        if head.startswith(mark):
            return encoding
    even, odd, most = head[::2].count(0), head[1::2].count(0), 0.45 * len(head)
    if max(even, odd) > most and min(even, odd) < 0.1 * most:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


class _DocumentSplitter:
    """The outermost objects, whether in an array or one after another. A "{" in the margin always begins one."""

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, chunk: bytes) -> list[bytes]:
        text, documents = self._rest + chunk, []
        depth = start = 0
        for token in _JSON_TOKEN.finditer(text):
            if token[0] == b"}" and depth:
                depth -= 1
                if not depth:
                    documents.append(text[start : token.end()])
            elif token[0] == b"{" and depth:
                depth += 1
            elif token[0] in (b"{", b"\n{", b"\r{"):
                if depth:
                    documents.append(text[start : token.start()])
                depth, start = 1, token.end() - 1
        self._rest = text[start:] if depth else b""
        return documents + self.finish() if len(self._rest) > MAX_LINE_BYTES else documents

    def finish(self) -> list[bytes]:
        rest, self._rest = self._rest, b""
        return [rest] if rest else []
