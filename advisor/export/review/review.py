"""Gathers the encounters, advice and alerts of a replay, and writes their review."""

from collections.abc import Iterable
from pathlib import Path

from advisor.export.review.document import document
from advisor.export.review.episode import Episode, Party
from advisor.export.review.said import Transcript
from advisor.files.errors import InputError
from advisor.messages.published import AdvisoryMessage, AlertMessage, EncounterMessage, Published
from advisor.watch.core import Core

FIXES_EVERY_S = 30.0  # the picture keeps each ship's recent fixes, so it need not be asked more often


class Review:
    """Follows a core through a replay."""

    def __init__(self, core: Core) -> None:
        self._core = core
        self._episodes: dict[str, Episode] = {}
        self._followed: dict[str, Episode] = {}
        self._alerts: dict[str, tuple[AlertMessage, AlertMessage]] = {}  # the first message of each, and the last
        self._span: tuple[float, float] | None = None
        self._fixes_due = 0.0

    def note(self, now: float, messages: Iterable[Published]) -> None:
        """Call this after each step of the core, with the messages that it gave, even if there were none."""
        self._span = (self._span[0] if self._span else now, now)
        for message in sorted(messages, key=lambda message: not isinstance(message, EncounterMessage)):
            if isinstance(message, EncounterMessage):
                self._note_encounter(message, now)
            elif isinstance(message, AdvisoryMessage):
                self._note_advisory(message)
            elif isinstance(message, AlertMessage):
                self._alerts[message.id] = (self._alerts.get(message.id, (message,))[0], message)
        if now >= self._fixes_due:
            self._take_fixes(now)

    def write(self, path: Path, transcript: Transcript | None = None) -> None:
        """Write the HTML. `transcript` is what the daemon that recorded the log really said."""
        if self._span:
            self._take_fixes(self._span[1])
        text = document(
            self._core.waters, self._span, list(self._episodes.values()), list(self._alerts.values()), transcript
        )
        try:
            path.write_text(text, encoding="utf-8", errors="replace")
        except OSError as error:
            raise InputError(f"{path}: cannot be written: {error.strerror}") from error

    def _note_encounter(self, message: EncounterMessage, now: float) -> None:
        if message.id not in self._episodes:
            ships = next((each.ships for each in self._core.detector.conflicts if each.id == message.id), None)
            if ships is None:  # it ended within the step that raised it
                return
            parties = [Party(ship.target, ship.as_ship(ship.likeliest, now)) for ship in ships]
            self._episodes[message.id] = Episode(message, message, (parties[0], parties[1]), self._core.waters.plane)
        episode = self._followed[message.id] = self._episodes[message.id]
        episode.last = message
        self._follow(episode, now)

    def _note_advisory(self, message: AdvisoryMessage) -> None:
        for episode in filter(None, map(self._episodes.get, message.encounters)):
            episode.advisories.setdefault((message.id, message.revision, message.urgency), message)

    def _take_fixes(self, now: float) -> None:
        self._fixes_due = now + FIXES_EVERY_S
        for episode in self._followed.values():
            self._follow(episode, now)
        self._followed = {id: episode for id, episode in self._followed.items() if now < episode.followed_until}

    def _follow(self, episode: Episode, now: float) -> None:
        for party in episode.parties:
            if target := self._core.picture.target(party.target.key, now):
                party.follow(target)
