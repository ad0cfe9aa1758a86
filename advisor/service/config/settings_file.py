"""The settings file: TOML, as people save it."""

import re
import tomllib
from pathlib import Path
from typing import Any

from advisor.files.errors import InputError
from advisor.files.text import read_text

MAX_BYTES = 64 * 1024
MAX_KEY_PARTS = 8  # tomllib takes time by the square of this

_PLACE = re.compile(r"(?P<cause>.*) \(at (?:line (?P<line>\d+), column \d+|end of document)\)")
_KEY = re.compile(r"\s*([\w.-]+)\s*=")
_LONG_KEY = re.compile(rf"^[\s\[]*+(?:[\w\"' -]++\.){{{MAX_KEY_PARTS}}}", re.MULTILINE)
_INDENT = re.compile(r"^[^\S\n]+|[^\S\n]+$|(?<=[\w\"])[^\S\n]+(?==)|(?<==)[^\S\n]+", re.MULTILINE)

# What people type by hand, and what to tell them. The line itself is never shown: it may hold a password.
_SLIPS = {
    r"[\u201c\u201d\u201e\u2018\u2019]": 'text must be in straight quotes (")',
    r"=\s*[-+]?\d+,\d": "a number has a comma; write it with a decimal point, and a list in [brackets]",
    r'=.*".*\\': "write a path with / or in 'single quotes'",
    r"=\s*(?i:true|false|yes|no)\b": "write true or false, in small letters",
    r"=\s*(#.*)?$": "the value is missing",
    r"=\s*[-+]?[\d.]+\s*[A-Za-z%\u00b0]": "write the number alone: its unit is in the name",
    r"=\s*[^\s\"'\[{]": 'text must be in "quotes"',
    r"^\s*(;|//)": "a comment begins with #",
    r"^[^=\[]*$": "write name = value, or begin a comment with #",
}


def read_settings_file(path: Path) -> dict[str, Any]:
    """The file's TOML, or InputError with the line and what was probably meant."""
    text = _INDENT.sub(" ", read_text(path, MAX_BYTES))  # a web page gives no-break spaces to those who copy from it
    try:
        if _LONG_KEY.search(text):
            raise RecursionError
        return tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: nested far deeper than any setting") from None
    except ValueError as error:
        raise InputError(f"{path}{_place_and_cause(str(error), text.splitlines())}") from None


def _place_and_cause(complaint: str, lines: list[str]) -> str:
    if not (found := _PLACE.match(complaint)):
        return ": a number has thousands of digits"
    number = int(found["line"] or len(lines))
    line = lines[min(number, len(lines)) - 1]
    key = f"{named[1]}: " if (named := _KEY.match(line)) else ""
    if found["cause"].startswith("Cannot"):  # overwrite a value, or declare a table twice
        return f", line {number}: {key}it is given twice"
    slip = next((advice for pattern, advice in _SLIPS.items() if re.search(pattern, line)), None)
    return f", line {number}: {key}{slip or 'not TOML: ' + found['cause'].lower()}"
