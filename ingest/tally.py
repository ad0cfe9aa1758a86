"""The count of what was read, used and rejected: for the summary of a run, and for metrics."""

from collections import Counter
from dataclasses import dataclass, field
from enum import StrEnum

MAX_NOTICES = 20


class Cause(StrEnum):
    """Why a line was rejected."""

    BAD_CHECKSUM = "bad_checksum"
    BAD_TAG_BLOCK = "bad_tag_block"  # only the tag block is set aside; its sentence is still read
    MALFORMED = "malformed_sentence"
    EMPTY_PAYLOAD = "empty_payload"
    WRONG_LENGTH = "wrong_payload_length"
    LONE_FRAGMENT = "incomplete_multipart_message"
    NO_MMSI = "no_mmsi"
    BAD_JSON = "bad_json"
    BAD_ROW = "wrong_number_of_columns"
    BAD_VALUE = "unreadable_value"
    TOO_LONG = "line_too_long"
    UNRECOGNISED = "unrecognised"
    OVERLOAD = "overload"

    @property
    def words(self) -> str:
        return self.replace("_", " ").replace("mmsi", "MMSI").replace("json", "JSON")


class RejectError(Exception):
    """Raised within a reader for a line that it cannot use, and counted there."""

    def __init__(self, cause: Cause, detail: str = "") -> None:
        super().__init__(cause, detail)
        self.cause, self.detail = cause, detail


@dataclass(slots=True)
class Tally:
    """What has been read so far, from all the logs or feeds of a run."""

    lines: int = 0
    reports: int = 0
    skipped: int = 0  # sound, but no ship's report: blank lines, other sentences, base stations, binary messages
    inputs: int = 0  # those of the skipped lines that hold what the advisor was told
    outside: int = 0  # the rows and reports that a cut has left out
    rejects: Counter[Cause] = field(default_factory=Counter)
    first_rejects: dict[Cause, str] = field(default_factory=dict)  # where in a log each cause was first met
    notices: list[str] = field(default_factory=list)
    damage: list[str] = field(default_factory=list)  # the files that broke off, each with its cause
    heard_ais: bool = False  # in a log, even if from no ship
    log: str = ""  # the one being read
    _line_offset: int = 0
    _line_word: str = "line"

    def turn_to(self, log: str, line_word: str = "line") -> None:
        """Count the lines from here on as that log's."""
        self.log, self._line_offset, self._line_word = log, -self.lines, line_word

    @property
    def place(self) -> str:
        """The log and the line that is being read, for a message."""
        return f"{self.log}, {self._line_word} {self.lines + self._line_offset}"

    def reject(self, cause: Cause, detail: str = "", lines: int = 1) -> None:
        """Count lines that cannot be used, and keep the place if they are the first with this cause."""
        self.rejects[cause] += lines
        if self.log and cause not in self.first_rejects:
            self.first_rejects[cause] = f"{self.place}: {detail}" if detail else self.place

    def reject_lines(self) -> list[str]:
        """A line for each cause, with its count and its first place."""
        return [
            f"{count:,} {cause.words}, first at {self.first_rejects.get(cause, 'a feed')}"
            for cause, count in self.rejects.most_common()
        ]

    def notice(self, text: str) -> None:
        """Keep a note for the summary, once."""
        if len(self.notices) < MAX_NOTICES and text not in self.notices:
            self.notices.append(text)
