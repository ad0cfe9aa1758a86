"""A log's review, as one HTML file."""

from __future__ import annotations

from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from advisor.advice.core import Core
    from advisor.advice.messages import Message


class Review:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._messages: list[Message] = []

    def note(self, now: float, messages: Iterable[Message]) -> None:
        """Call this after each step of the core, with the messages that it gave, even if there were none."""
        self._messages += messages

    def write(self, path: Path) -> None:
        lines = "".join(f"<li>{escape(message.model_dump_json())}" for message in self._messages)
        path.write_text(f"<!doctype html><title>Review</title><ul>{lines}</ul>", encoding="utf-8")
