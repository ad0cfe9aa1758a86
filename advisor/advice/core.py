"""The one core that the daemon, `replay` and `simulate` drive. It is handed the time, and returns messages."""

from collections import Counter
from typing import Any

from advisor.advice.jobs import Answer, Job, solve
from advisor.advice.messages import Message
from advisor.advice.settings import AdviceSettings
from advisor.chart.model import Chart
from advisor.chart.waters import Waters
from advisor.planning.situation import Settings
from advisor.sea.plane import Plane
from advisor.sea.track import Track
from ingest.picture import TrafficPicture


class Core:
    def __init__(
        self,
        chart: Chart,
        risk: Any = None,
        planning: Settings | None = None,
        advice: AdviceSettings | None = None,
        *,
        plane: Plane | None = None,
    ) -> None:
        self.waters = Waters(chart, plane)
        self.picture = TrafficPicture()
        self.counts: Counter[str] = Counter()
        self.outlook: Any = None
        self.waiting = 0

    def tick(self, now: float) -> list[Message]:
        return []

    def next_job(self, now: float) -> Job | None:
        return None

    def finish(self, job: Job, answer: Answer, now: float) -> list[Message]:
        return []

    def fail(self, job: Job) -> None:
        pass

    def step(self, now: float) -> list[Message]:
        messages = self.tick(now)
        while job := self.next_job(now):
            messages += self.finish(job, solve(job, self.waters), now)
        return messages

    def lose_source(self, name: str, now: float) -> list[Message]:
        return []

    def step_clock(self, seconds: float) -> None:
        self.picture.step_clock(seconds)

    def end_all(self, now: float, reason: str) -> list[Message]:
        return []

    def current(self) -> list[Message]:
        return []

    def advised_tracks(self) -> dict[int, Track]:
        return {}
