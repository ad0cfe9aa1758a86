"""Reads from a daemon's recording what it really published, and when it was stopped, degraded or dead."""

import json
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, NamedTuple

from pydantic import Field, TypeAdapter

from advisor.messages.inputs import ResultMessage
from advisor.messages.published import AdvisoryMessage, AlertMessage, EncounterMessage, StatusMessage
from advisor.messages.summary import NewsFilter, Said
from ingest.errors import DamageError
from ingest.lines import LineSplitter
from ingest.logs.files import Log, LogFile, list_files

SILENT_S = 15.0  # three heartbeats: a daemon that has recorded no status for this long was not running
MOST_MESSAGES = 50_000  # of news in one review: weeks of a busy area

_PUBLISHED, _RECEIVED = b'{"published":', b'{"received":'
_MESSAGE: TypeAdapter[Said | StatusMessage] = TypeAdapter(
    Annotated[
        EncounterMessage | AdvisoryMessage | AlertMessage | ResultMessage | StatusMessage, Field(discriminator="type")
    ]
)


class Spell(NamedTuple):
    """A time for which the daemon's health did not change."""

    start: float
    end: float
    words: str
    well: bool


@dataclass
class Transcript:
    """What one daemon said, in order of time and without its renewals."""

    news: list[Said] = field(default_factory=list)
    spells: list[Spell] = field(default_factory=list)
    left_out: int = 0  # news past `MOST_MESSAGES`


def read_transcript(logs: Sequence[str]) -> Transcript | None:
    """The transcript in whichever of the logs are recordings. None if none is, or they came through a pipe."""
    transcript, news, last = Transcript(), NewsFilter(), None
    for time, message in _published([log for log in logs if Path(log).is_file() or Path(log).is_dir()]):
        if isinstance(message, StatusMessage):
            _note_health(transcript.spells, last, message, time)
            news, last = news if last and last.instance == message.instance else NewsFilter(), message
        elif news.is_news(message):
            transcript.left_out += len(transcript.news) >= MOST_MESSAGES
            transcript.news += [message] * (not transcript.left_out)
    return transcript if transcript.spells or transcript.news else None


def _note_health(spells: list[Spell], last: StatusMessage | None, status: StatusMessage, time: float) -> None:
    words = f"{status.state}: {status.reason}" if status.reason else status.state
    if last and last.state != "offline" and (last.instance != status.instance or time - spells[-1].end > SILENT_S):
        cause = "it died, and was started again" if last.instance != status.instance else "it recorded nothing"
        spells.append(Spell(spells[-1].end, time, f"not heard from: {cause}", False))
    elif spells:
        spells[-1] = spells[-1]._replace(end=time)
    if not spells or spells[-1].words != words:
        spells.append(Spell(time, time, words, status.state == "online"))


def _published(paths: list[str]) -> Iterator[tuple[float, Said | StatusMessage]]:
    """A recording's files sort by time. Damage has been reported by the replay that read them first."""
    for part in sorted(list_files(paths), key=lambda part: part.path) if paths else ():
        with suppress(DamageError):
            for log in LogFile(part).logs():
                for line in _published_lines(log):
                    with suppress(ValueError, LookupError, TypeError, RecursionError):
                        record = json.loads(line)
                        message = _MESSAGE.validate_python(record["message"])
                        yield message.time.timestamp(), message


def _published_lines(log: Log) -> Iterator[bytes]:
    splitter = LineSplitter()
    for number, chunk in enumerate(log.chunks):
        if not number and _PUBLISHED not in chunk and _RECEIVED not in chunk:
            return
        yield from (
            line for line in splitter.feed(chunk) if line.startswith(_PUBLISHED) and b"/traffic/" not in line[:150]
        )
