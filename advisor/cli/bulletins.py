"""Encounters, advisories and alerts on standard output."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from advisor.cli.output import for_a_person, print_json, print_lines
from advisor.messages.inputs import ResultMessage
from advisor.messages.published import AdvisoryMessage, EncounterMessage, Message
from advisor.service.spool import Spool
from advisor.service.station import Said

MAX_WAITING = 1000


class Bulletins:
    """A program gets every message. A person is spared those that only bring figures or validity up to date."""

    def __init__(self, as_json: bool) -> None:
        self._in_words = for_a_person(as_json)
        self._told: dict[str, object] = {}  # by topic

    def show(self, messages: Iterable[Said]) -> None:
        for message in messages:
            if not self._in_words:
                print_json(message.model_dump(mode="json", by_alias=True))
            elif isinstance(message, ResultMessage):
                print_lines(f"{message.time:%H:%M:%S}  {message.type:<9}  {message.name}: {message.text}")
            elif self._is_news(message):
                print_lines(f"{message.time:%H:%M:%S}  {message.type:<9}  {_in_words(message)}")

    def _is_news(self, message: Message) -> bool:
        before = self._told.pop(message.topic, None)
        if not message.ended:
            self._told[message.topic] = _gist(message)
        return message.ended or before != _gist(message)


@contextmanager
def bulletins_in_background(as_json: bool, on_closed: Callable[[], object]) -> Iterator[Spool[list[Said]]]:
    """For the daemon, which must not wait for its reader. `on_closed` is called, in a thread, when none is left."""
    bulletins, closed = Bulletins(as_json), False

    def show(batches: list[list[Said]]) -> None:
        nonlocal closed
        try:
            if not closed:
                bulletins.show(message for batch in batches for message in batch)
        except OSError:
            closed = True
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python fails to flush it on exit
            on_closed()

    spool = Spool(show, MAX_WAITING)
    try:
        yield spool
    finally:
        spool.close()


def _gist(message: Message) -> object:
    if isinstance(message, AdvisoryMessage):
        return message.id, message.revision, message.urgency, message.acceptable
    return message.id, message.kind, message.level


def _in_words(message: Message) -> str:
    if isinstance(message, EncounterMessage):
        ships = dict(zip(message.mmsis, map(_ship, message.mmsis, message.names), strict=True))
        subject = " and ".join(ships.values())
        give_way = " and ".join(ships[mmsi] for mmsi in message.give_way) or "neither"
        news = f"{message.level.upper()}, {message.kind}, CPA {message.cpa_nm:.2f} NM in {message.tcpa_s / 60:.0f} min. To give way: {give_way}"
    else:
        subject, news = _ship(message.mmsi, message.name), message.text
    if isinstance(message, AdvisoryMessage):
        news = ("[urgent] " if message.urgency == "urgent" else "") + news
        news = ("" if message.acceptable else "[no fully safe manoeuvre found] ") + news
    return f"{subject}: {f'ended ({message.reason})' if message.ended else news}"


def _ship(mmsi: int, name: str | None) -> str:
    return f"{name} ({mmsi})" if name else str(mmsi)
