"""The one core that the daemon, `replay`, `survey` and `simulate` drive. It is handed the time, and returns messages.

Its clock never steps. Where UTC does, `set_utc_offset` tells it by how much the two now differ.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from advisor.advice.settings import AdviceSettings
from advisor.alerts.watch import AlertWatch
from advisor.chart.model import Chart
from advisor.chart.waters import Waters
from advisor.messages.inputs import ResultMessage
from advisor.messages.published import Message
from advisor.planning.situation import Settings
from advisor.risk.conflict import Conflict
from advisor.risk.detector import NO_INTENTIONS, ROUND_S, Detector, warm_up
from advisor.risk.settings import RiskSettings
from advisor.sea.atlas import Atlas
from advisor.sea.domain import Domain
from advisor.sea.plane import Plane
from advisor.watch.desk import Desk
from advisor.watch.publication import Publication
from ingest.picture import TrafficPicture
from ingest.reports import Report
from ingest.target import Box
from ingest.track import Outcome

if TYPE_CHECKING:
    from advisor.watch.advising import Advising

EXPIRE_EVERY_S = 30.0
RECALLED = "before the restart"  # the source of fixes from the state database
SHIP_LOST, SOURCE_LOST = "ship_lost", "source_lost"


class Core:
    """The advisor without a clock or a network: reports and inputs in, messages out.

    With `advice` None it gives encounters and alerts alone, and the planner is never loaded.

    `box` is watched where the chart is empty. `plane` is for a chart with no parts, `domains` for ships whose domains
    do not follow from their lengths, and `station` is what the advisor calls itself on the radio.
    """

    def __init__(
        self,
        chart: Chart,
        risk: RiskSettings | None = None,
        planning: Settings | None = None,
        advice: AdviceSettings | None = AdviceSettings(),  # noqa: B008  (it is frozen)
        *,
        box: Box | None = None,
        plane: Plane | None = None,
        domains: Mapping[int, Domain] | None = None,
        station: str = "Traffic Control",
        picture: TrafficPicture | None = None,  # of a core that this one takes over from
    ) -> None:
        self.waters = Waters(chart, plane or (None if chart.parts else Atlas()))
        self.picture, self.time = TrafficPicture() if picture is None else picture, 0.0
        self.detector = Detector(self.waters, risk or RiskSettings(), domains, box)
        self.alerts = AlertWatch(self.waters, self.detector, self.picture)
        self.publication = Publication(self.detector.conflicts, self.waters.plane, station)
        self.advising: Advising | None = None
        if advice:
            from advisor.watch import advising

            self.advising = advising.Advising(
                self.waters, self.detector, self.publication, planning or Settings(), advice
            )
        self.desk = Desk(
            self.picture, self.detector, self.publication, self.advising.adviser if self.advising else None
        )
        self._unsourced: set[int] = set()

    def utc(self, now: float) -> float:
        return now + self.publication.utc_offset_s

    def set_utc_offset(self, seconds: float) -> None:
        """Say how UTC now differs from the core's clock.

        No age changes, and the next look renews every message with its new times.
        """
        self.publication.utc_offset_s = seconds
        self.publication.renew_all()

    def hear(self, report: Report, now: float, source: str = "") -> Outcome:
        """Take in a report that arrived at `now`. Any time that it states is in UTC."""
        if self.publication.utc_offset_s and report.time is not None:
            report = replace(report, time=report.time - self.publication.utc_offset_s)
        outcome = self.picture.update(report, now, source)
        self.alerts.hear(report)
        return outcome

    def take_input(
        self, document: dict[str, Any], now: float, sender: int | None = None
    ) -> tuple[ResultMessage, list[Message]]:
        """Carry out a reply or a command. Gives its result, and whatever it has changed at once."""
        result = self.desk.take(document, sender, now)
        if result.ok and result.input == "reply" and self.advising and result.mmsi:
            self.advising.post(now, self._reason_for, [result.mmsi])
            self.publication.post_encounters((), now)
        elif result.ok:
            if self.advising and result.input in ("company", "undo"):
                self.advising.reconsider(now)
            self._post(list(self.detector.conflicts), now, all_advice=True)
        return result, self.publication.take_news()

    def warm_up(self) -> None:
        """Compile the inner loops, or load them from the cache, so that the first encounter does not wait."""
        warm_up()
        if self.advising:
            self.advising.warm_up()

    def tick(self, now: float) -> list[Message]:
        """Look at the picture, and say what has changed. No planning is done here."""
        detector, advising = self.detector, self.advising
        if now // EXPIRE_EVERY_S != self.time // EXPIRE_EVERY_S:
            detector.outdated.update(self.picture.expire(now))
            self.desk.expire(now)
        self.time, advised = now, advising.adviser.advisories.keys() if advising else set()
        intentions = advising.adviser.intentions(now) if advising else NO_INTENTIONS
        detector.look(self.picture, now, intentions, {*self.alerts.followed, *advised})
        self.alerts.look(intentions.forecasts.keys(), now)
        if advising:
            advising.adviser.review(now)
        for conflict, reason in detector.conflicts.take_ended():
            self.publication.calls.review(conflict.pair)
            self.publication.end_encounter(conflict, now, self._reason_for(conflict.pair, reason))
        self._post([each for each in detector.assessed if each.pair in detector.conflicts], now, detector.new_round)
        return self.publication.take_news()

    def step(self, now: float) -> list[Message]:
        """Tick, and do the planning here."""
        messages = self.tick(now)
        return messages + self.advising.plan_all(now) if self.advising else messages

    def next_due(self, now: float) -> float:
        """When the core next needs a tick. With no new report, nothing can change before this time."""
        return (now // ROUND_S + 1) * ROUND_S

    def lose_source(self, name: str, now: float) -> list[Message]:
        """Forget the ships that only this source gave, or none since a restart, and withdraw what rests on them."""
        self._unsourced = {*self.picture.lose_source(name), *self.picture.lose_source(RECALLED)}
        self.detector.outdated |= self._unsourced
        messages, self._unsourced = self.tick(now), set()
        return messages

    def end_all(self, now: float, reason: str) -> list[Message]:
        if self.advising:
            self.advising.end_all(now, reason)
        for message in self.publication.current():
            self.publication.end(message.topic, now, reason)
        return self.publication.take_news()

    def current(self) -> list[Message]:
        """Each encounter, advisory and alert that stands, as it was last published."""
        return self.publication.current()

    def _post(self, conflicts: list[Conflict], now: float, all_advice: bool) -> None:
        self.publication.calls.review({key for each in conflicts for key in each.pair})
        if self.advising:
            self.advising.post(now, self._reason_for, None if all_advice else self.detector.renewed)
        self.publication.post_encounters(conflicts, now)
        if self.alerts.changed or all_advice:
            self.publication.post_alerts(self.alerts.current(), now, self._alert_ending)

    def _alert_ending(self, mmsi: int, kind: str) -> str:
        return self.alerts.ending_of(kind) if mmsi in self.detector.ships else self._reason_for([mmsi], SHIP_LOST)

    def _reason_for(self, keys: Iterable[int], reason: str) -> str:
        return SOURCE_LOST if reason == SHIP_LOST and not self._unsourced.isdisjoint(keys) else reason
