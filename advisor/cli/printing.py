"""Prints encounters, advisories, alerts and results on standard output."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from advisor.cli.output import for_a_person, print_json, print_lines
from advisor.messages.inputs import ResultMessage
from advisor.messages.level import Level
from advisor.messages.summary import NewsFilter, Said, level_of, news_in, subject_of
from advisor.service.spool import Spool

MAX_WAITING = 1000  # batches of messages: several minutes of a busy daemon


class MessagePrinter:
    """Prints every message as JSON for a program, or the news alone, in words, for a person."""

    def __init__(self, as_json: bool) -> None:
        self._in_words, self._news = for_a_person(as_json), NewsFilter()

    def show(self, messages: Iterable[Said]) -> None:
        for message in messages:
            if not self._in_words:
                print_json(message.model_dump(mode="json", by_alias=True))
            elif self._news.is_news(message):
                print_lines(f"{message.time:%H:%M:%S}  {message.type:<9}  {_in_words(message)}")


@contextmanager
def printing_in_background(as_json: bool, on_closed: Callable[[], object]) -> Iterator[Spool[list[Said]]]:
    """Gives a queue whose messages a thread prints, so that the daemon never waits for its reader.

    `on_closed` is called, in that thread, when the reader has gone.
    """
    printer, closed = MessagePrinter(as_json), False

    def show(batches: list[list[Said]]) -> None:
        nonlocal closed
        try:
            if not closed:
                printer.show(message for batch in batches for message in batch)
        except OSError:
            closed = True
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python fails to flush it on exit
            on_closed()

    spool = Spool(show, MAX_WAITING)
    try:
        yield spool
    finally:
        spool.close()


def _in_words(message: Said) -> str:
    if isinstance(message, ResultMessage):
        return f"{message.name}: {message.text}"
    level = level_of(message)
    flag = f"[{level.upper()}] " if level and level is not Level.CAUTION else ""
    return f"{flag}{subject_of(message)}: {news_in(message)}"
