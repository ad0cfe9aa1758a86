"""Divides a survey's time into cuts that can be run at once, and joins their results as if they had been one run.

The core forgets nearly everything within the warm-up, but an encounter or an alert may stand for hours. So each cut
notes what stands at its start, and that is held against what stood at the end of the cut before. Where the two
differ, the later cut is run again with a longer warm-up.
"""

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from advisor.survey.cut_times import WARM_UP_S
from advisor.survey.particulars import carried_over
from advisor.survey.records import EncounterRecord
from advisor.survey.setup import Setup
from advisor.survey.steps.detection import CutJob, CutSummary
from advisor.survey.store import HOUR_S, Store, as_reports, read_rows, write_reports
from advisor.survey.workspace import key_of
from ingest.recording import Input
from ingest.reports import StaticReport

LONGEST_WARM_UP_S = 86_400  # beyond this, a disagreement is reported instead


@dataclass
class Cuts:
    """The cuts of one survey. Each runs up to the start of the next."""

    setup: Setup
    store: Store
    inputs: Sequence[Input]
    starts: Sequence[int]
    particulars_keys: list[str] = field(default_factory=list)  # for the warm-up of each cut, as far as worked out

    def __post_init__(self) -> None:
        self._back = [0] * len(self.starts)  # through how many earlier cuts each is warmed up

    def job(self, number: int) -> CutJob:
        warmed, start = number - self._back[number], self.starts[number]
        warm_from = self.starts[warmed] - WARM_UP_S
        end = self.starts[number + 1] if number + 1 < len(self.starts) else math.inf
        inputs = tuple(each for each in self.inputs if each.time < end)
        store = self.store.during(warm_from, end)
        return CutJob(self.setup, store, self._particulars_for(warmed), inputs, warm_from, start, end)

    def in_dispute(self, summaries: Sequence[CutSummary]) -> list[int]:
        """The cuts that do not begin as the one before them ended."""
        return [k for k in range(1, len(summaries)) if summaries[k].at_start != summaries[k - 1].at_end]

    def warm_up_longer(self, number: int) -> bool:
        """Begin a cut an hour or twice as much sooner, and no later than the cut before. False at the limit."""
        before = self._back[number]
        wanted = max(2 * before, self._cuts_within(number, HOUR_S), self._back[number - 1] + 1)
        self._back[number] = min(wanted, max(1, self._cuts_within(number, LONGEST_WARM_UP_S)))
        return self._back[number] > before

    def _cuts_within(self, number: int, seconds: float) -> int:
        """How many of the cuts before one reach into so many seconds before its start."""
        return number - max(0, bisect_right(self.starts, self.starts[number] - seconds) - 1)

    def _particulars_for(self, number: int) -> str:
        """Each file is made from the one before it, by a quick pass over the reports between their times."""
        workspace, keys = self.store.workspace, self.particulars_keys
        while len(keys) <= number:
            start, end = self.starts[len(keys) - 1] - WARM_UP_S if keys else 0, self.starts[len(keys)] - WARM_UP_S
            key = key_of("particulars", keys[-1:], self.store.during(start, end).keys, end)
            if not workspace.table(key).exists():
                before = as_reports(read_rows(workspace.table(keys[-1]))) if keys else ()
                known = (report for report in before if isinstance(report, StaticReport))
                write_reports(workspace.table(key), carried_over(known, self.store, start, end))
            keys.append(key)
        return keys[number]


def joined(summaries: Sequence[CutSummary]) -> Iterator[list[EncounterRecord]]:
    """For each cut, the encounters that it left unfinished, with what the later cuts saw of them."""
    for number, summary in enumerate(summaries):
        yield [_to_its_end(record, summaries, number + 1) for record in summary.unfinished]


def _to_its_end(record: EncounterRecord, summaries: Sequence[CutSummary], number: int) -> EncounterRecord:
    while not record.last.ended and number < len(summaries):
        sequels = [each for each in summaries[number].inherited if each.last.mmsis == record.last.mmsis]
        if not sequels:  # the two cuts are in dispute
            break
        record, number = record.continued_by(sequels[0]), number + 1
    return record
