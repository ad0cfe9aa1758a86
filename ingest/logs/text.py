"""Turns a log's bytes, in whatever encoding, into lines of UTF-8. JSON laid out over many lines becomes one line."""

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


def read_head(chunks: Iterator[bytes], size: int) -> tuple[bytes, Iterator[bytes]]:
    """At least the first `size` bytes, or as many as come before a live feed pauses, and the chunks after them."""
    head = b""
    for chunk in chunks:
        if not chunk:
            return head, chain([b""], chunks)
        if len(head := head + chunk) >= size:
            break
    return head, chunks


def read_text(chunks: Iterator[bytes]) -> tuple[bytes, Iterator[bytes]]:
    """Enough of the text to tell its format by, and the rest, in UTF-8. An empty chunk is a pause in a live feed."""
    head, chunks = read_head(chunks, HEAD_BYTES)
    if encoding := _wide_encoding(head):
        decode = codecs.getincrementaldecoder(encoding)(errors="replace").decode
        head, chunks = decode(head).encode(), (decode(chunk).encode() for chunk in chunks)
    return head.removeprefix(codecs.BOM_UTF8), chunks


def split_lines(head: bytes, rest: Iterator[bytes]) -> Iterator[list[bytes] | None]:
    """Batches of lines, and None where a live feed pauses. The first batch is the head's."""
    splitter = _DocumentSplitter() if is_laid_out_json(head) else LineSplitter()
    yield splitter.feed(head)
    for chunk in rest:
        yield splitter.feed(chunk) if chunk else None
    yield splitter.finish()


def is_laid_out_json(head: bytes) -> bool:
    """Whether the text begins with an array of objects, or with an object that runs over several lines."""
    return _LAID_OUT_JSON.match(head) is not None


def is_wide(head: bytes) -> bool:
    """Whether the text is in UTF-16 or UTF-32."""
    return _wide_encoding(head) is not None


def is_utf8(text: bytes) -> bool:
    """Whether a stretch of text is UTF-8, but for a character that is cut at either end."""
    try:
        codecs.getincrementaldecoder("utf-8")().decode(text.lstrip(bytes(range(0x80, 0xC0))))
    except UnicodeDecodeError:
        return False
    return True


def _wide_encoding(head: bytes) -> str | None:
    """The encoding, if it is UTF-16 or UTF-32. With no byte-order mark, UTF-16 shows by every other byte being 0."""
    for mark, encoding in _MARKS:
        if head.startswith(mark) and 0 in head:
            return encoding
    even, odd, most = head[::2].count(0), head[1::2].count(0), 0.45 * len(head)
    if max(even, odd) > most and min(even, odd) < 0.1 * most:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


class _DocumentSplitter:
    """Splits JSON into its outermost objects, whether in an array or one after another.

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
