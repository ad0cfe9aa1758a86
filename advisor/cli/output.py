"""Results on standard output: words for a person on a terminal, JSON Lines for a program."""

import json
import sys
from collections.abc import Mapping
from typing import Annotated, Any

import typer

JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON Lines, as when the output is piped.")]


def for_a_person(as_json: bool) -> bool:
    return sys.stdout.isatty() and not as_json


def plain(text: str) -> str:
    """Spell out control characters, so that a name from AIS or a file cannot drive the terminal."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False), flush=True)


def print_lines(*lines: str) -> None:
    print("\n".join(map(plain, lines)), flush=True)


def tell(line: str) -> None:
    """Say something on standard error, where it does not mix with results."""
    print(plain(line), file=sys.stderr, flush=True)
