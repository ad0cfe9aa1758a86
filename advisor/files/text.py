"""Reads text and JSON files as people save them: in any Unicode encoding, with any line ending, packed or not."""

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np

from advisor.files.errors import InputError
from advisor.files.packed import MAX_BYTES, read_bytes

MAX_NESTING = 64  # levels of brackets: far deeper would exhaust the parser's stack
MAX_JSON_VALUES = 8_000_000  # a parsed value takes some 70 bytes, however short its text

_DECLARED = re.compile(rb"""<\?xml[^>]{0,40}encoding=["']((?:iso-8859|windows)-\d+)""", re.IGNORECASE)
_STRING = r'"(?:[^"\\]++|\\.)*+"?'
_ALL_BUT_BRACKETS_AND_QUOTES = bytes(set(range(256)) - set(b'[]{}"'))


def read_text(path: str | Path, max_bytes: int = MAX_BYTES) -> str:
    """A file's text, with no byte-order mark and with "\\n" ending each line."""
    return decode_text(read_bytes(path, max_bytes), str(path))


def read_json(path: str | Path, max_bytes: int = MAX_BYTES, allow_nan: bool = False) -> Any:
    """A file's JSON value. Raises InputError, which names the file and the place in it."""
    return parse_json(read_text(path, max_bytes), str(path), allow_nan)


def decode_text(content: bytes, name: str) -> str:
    """Decode a file's bytes as UTF-8, UTF-16 or UTF-32, and make its line endings plain.

    A legacy code page is refused, unless the file is XML and says which one it is.
    """
    encoding: str = json.detect_encoding(content)  # by the mark, or else by where the zeros fall: good for any text
    if declared := _DECLARED.match(content):
        encoding = declared[1].decode()
    try:
        text = content.decode(encoding)
    except LookupError as error:
        raise InputError(f"{name}, line 1: {encoding} is not a known encoding") from error
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(encoding, "replace").count("\n") + 1
        cause = f"byte 0x{error.object[error.start]:02x} is not {encoding.removesuffix('-sig').upper()}"
        raise InputError(f"{name}, line {line}: {cause}; save the file as text in the UTF-8 encoding") from error
    return text.lstrip("\ufeff").rstrip("\x1a\0").replace("\r\n", "\n").replace("\r", "\n")


def parse_json(text: str, name: str, allow_nan: bool = False) -> Any:
    """Parse JSON strictly, or raise InputError with the place and the cause.

    A key given twice is refused. So are NaN and Infinity, unless `allow_nan`: the caller may name their place better.
    """
    if not text or text.isspace():
        raise InputError(f"{name}: the file is empty")
    _check_bulk(text, name)
    try:
        return json.loads(
            text, object_pairs_hook=_without_repeats, parse_constant=float if allow_nan else _refuse_constant
        )
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}, column {error.colno}: not JSON: {_cause(error)}") from error
    except _ConstantError as error:
        found = next(match for match in re.finditer(f"{_STRING}|(NaN|Infinity)", text, re.DOTALL) if match[1])
        line = text.count("\n", 0, found.start()) + 1
        raise InputError(f"{name}, line {line}: {error} is not a number that JSON allows") from error
    except _RepeatError as error:
        raise InputError(f"{name}: {error}") from error
    except ValueError as error:
        raise InputError(f"{name}: a number has thousands of digits") from error


class _ConstantError(ValueError):
    """NaN or Infinity."""


class _RepeatError(ValueError):
    """A key given twice."""


def _refuse_constant(word: str) -> None:
    raise _ConstantError(word)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        first, second, *_ = (value for other, value in pairs if other == key)
        raise _RepeatError(f'"{key:.40}" is given twice in one object, as {first!r:.40} and as {second!r:.40}')
    return members


def _check_bulk(text: str, name: str) -> None:
    """Refuse what would exhaust the memory or the stack, before any of it is parsed."""
    if sum(map(text.count, ",:[{")) > MAX_JSON_VALUES or text.count('"') > 2 * MAX_JSON_VALUES:
        raise InputError(f"{name}: holds more than the limit of {MAX_JSON_VALUES:,} JSON values")
    unescaped = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _ALL_BUT_BRACKETS_AND_QUOTES)[: 4 * MAX_JSON_VALUES], np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~quotes & ~np.logical_xor.accumulate(quotes)]
    steps = np.where((brackets == ord("[")) | (brackets == ord("{")), np.int8(1), np.int8(-1))
    if steps.cumsum(dtype=np.int32).max(initial=0) > MAX_NESTING:
        raise InputError(f"{name}: nested deeper than the limit of {MAX_NESTING} levels")


def _cause(error: json.JSONDecodeError) -> str:
    """The cause of a JSON error in plain words, with the usual slips of typing it by hand told by name."""
    before, after = error.doc[max(0, error.pos - 200) : error.pos].rstrip(), error.doc[error.pos : error.pos + 20]
    if not after.strip():
        return "the file ends too soon"
    if after.startswith(("//", "/*", "#")):
        return "comments are not allowed"
    if (before.endswith(",") and after[0] in "]}") or "trailing comma" in error.msg:
        return "a comma before a closing bracket"
    if after[0] in "'\u201c\u201d\u201e\u2018\u2019":
        return 'text must be in straight double quotes (")'
    if re.search(r"\d,$", before) and after[0].isdigit():
        return "a number has a decimal comma; write it with a point"
    return f"{error.msg[0].lower()}{error.msg[1:].removesuffix(' at')}, at {after.splitlines()[0]!r}"
