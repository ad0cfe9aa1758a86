"""Decides what of a running core is saved and when, and gives it back to the next run."""

import math
import time
from collections.abc import Iterable
from typing import Any

from advisor.messages.published import StatusMessage
from advisor.messages.summary import NewsFilter, Said
from advisor.service.config.settings import Settings
from advisor.service.state.database import Saved
from advisor.service.state.playback import FRAME_S, NEWS_FRAME_S, TrafficHistory
from advisor.service.state.watch_log import LogEntry, entry_for
from advisor.service.state.writer import Changes, StateWriter
from advisor.watch.core import Core
from advisor.watch.memory import recall_picture, recall_watch, remember

SAVES_EVERY_S = 5.0  # with no news, to keep the last fixes of the ships at risk fresh
SHARE_OF_TIME = 0.03  # with thousands of conflicts, news is saved less promptly, so as to take no more than this


class StateKeeper:
    """Runs on the event loop, where it only takes copies. Its `writer` does the rest in a thread."""

    def __init__(self, settings: Settings) -> None:
        keep_s, limit_bytes = settings.log_days * 86_400, settings.state_limit_mb * 1e6
        self.writer = StateWriter(settings.state_folder, keep_s, limit_bytes, shared=settings.state is None)
        self.traffic = TrafficHistory()
        self._news, self._entries = NewsFilter(), list[LogEntry]()
        self._remembering = False  # only between the recall and the stop, or an empty core would be saved
        self._changed = False
        self._earliest = self._latest = -math.inf  # for the next save of the core's memory, on its clock

    def restore_picture(self, core: Core, now: float) -> None:
        """Give a new core the particulars, the commands and the last fixes that were saved, before it hears any AIS."""
        saved = self.writer.saved
        core.picture.restore_particulars(_shifted(saved.particulars, -core.utc(0.0)), now)
        if saved.memory:
            recall_picture(core, saved.memory, now)

    def restore_watch(self, core: Core, now: float) -> None:
        """Give the same core, once it is warmed up, the conflicts and the advice that were saved."""
        if memory := self.writer.saved.memory:
            recall_watch(core, memory, now)
        self.writer.saved, self._remembering = Saved(), True

    def note(self, messages: Iterable[Said | StatusMessage], core: Core, now: float) -> None:
        """Take what has just been said. News is logged and saved at once."""
        for message in messages:
            self.traffic.note_message(message, core.utc(now))
            self._changed = True
            if self._news.is_news(message):
                self._entries.append(entry_for(message, core, now))
        if self._entries:
            self.save_what_is_due(core, now)

    def save_what_is_due(self, core: Core, now: float, whole_frame: bool = False) -> None:
        """Call this at each tick. With `whole_frame` the playback is brought right up to the present."""
        changes = Changes(core.utc(now), entries=self._entries)
        if self._remembering and now >= (self._earliest if self._changed else self._latest):
            began = time.thread_time()
            changes.memory, self._changed = remember(core, now), False
            self._earliest = now + (time.thread_time() - began) / SHARE_OF_TIME
            self._latest = max(self._earliest, now + SAVES_EVERY_S)
        if self.writer.begun_anew:
            self.writer.begun_anew = False
            changes.particulars = _shifted(core.picture.export_particulars(), core.utc(0.0))
        elif changes.memory or not self._remembering:
            changes.particulars = _shifted(core.picture.take_changed_particulars(), core.utc(0.0))
        every_s = 0.0 if whole_frame else NEWS_FRAME_S if self._entries else FRAME_S
        changes.frames, self._entries = self.traffic.take_frames(core, now, every_s), []
        if changes.memory or changes.particulars or changes.entries or changes.frames:
            self.writer.put(changes)

    def save_for_the_last_time(self, core: Core, now: float) -> None:
        """Save all that stands. The endings that follow are logged, but do not make the next run forget it."""
        self._earliest = self._latest = -math.inf
        self.save_what_is_due(core, now, whole_frame=True)
        self._remembering = False

    def close(self) -> None:
        """Wait for all to be written."""
        self.writer.close()


def _shifted(particulars: Iterable[dict[str, Any]], seconds: float) -> list[dict[str, Any]]:
    """The same with its times moved from the core's clock to UTC, or back."""
    return [record | {"heard": record["heard"] + seconds} for record in particulars]
