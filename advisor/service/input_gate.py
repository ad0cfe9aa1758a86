"""The one way in for replies and commands, from MQTT or the page: limits their size and rate, and records them."""

import re
from collections import Counter
from contextlib import suppress
from enum import StrEnum
from typing import Any, NamedTuple

import structlog

from advisor.files.errors import InputError
from advisor.messages.inputs import MOST_BYTES, ResultMessage, read_document, read_input
from advisor.messages.route_files import with_waypoints
from advisor.service.mqtt.outbox import Packet
from advisor.service.mqtt.publisher import RETAINED_INPUT
from advisor.service.rate_limit import RateLimit
from advisor.service.station import Station
from ingest.errors import IngestError
from ingest.recording import Input

# In a minute. A ship answers a few revisions at most, and an officer clicks about once a second at her busiest.
FROM_A_SHIP, FROM_ALL_SHIPS = 30, 1200
FROM_A_DESK, FROM_ALL_DESKS = 120, 600  # a desk is the `commands` topic, or one address that has the page open
MOST_REFUSALS = 6000  # for coming too often, that are answered in a minute; a greater flood is only counted

_SHIPS_TOPIC = re.compile(r"from/0*([1-9][0-9]{0,9})")

log = structlog.get_logger()


class Verdict(StrEnum):
    """What became of an input."""

    OK = "ok"
    REFUSED = "refused"
    TOO_LARGE = "too_large"
    TOO_FREQUENT = "too_frequent"
    TOO_EARLY = "too_early"  # the advisor is still starting
    RETAINED = "retained"


class Answer(NamedTuple):
    verdict: Verdict
    result: ResultMessage


class InputGate:
    """Passes inputs on to a station, which publishes their results."""

    def __init__(self, station: Station) -> None:
        self.verdicts: Counter[Verdict] = Counter()
        self._station = station
        self._ships, self._desks = RateLimit(FROM_A_SHIP, FROM_ALL_SHIPS), RateLimit(FROM_A_DESK, FROM_ALL_DESKS)
        self._refusals, self._warnings = RateLimit(MOST_REFUSALS), RateLimit(1, 20)

    def from_topic(self, topic: str, payload: bytes, retained: bool) -> None:
        """Take a message from `commands` or `from/<mmsi>`."""
        if not payload:  # it clears a retained message
            return
        if retained:
            self.verdicts[Verdict.RETAINED] += 1
            if self._warnings.take(topic):
                log.warning(RETAINED_INPUT, topic=topic[:100])
        elif topic == "commands":
            self.from_desk(topic, payload)
        elif found := _SHIPS_TOPIC.fullmatch(topic):
            self.from_ship(int(found[1]), payload)
        elif self._ships.take(None):
            self._refuse(Verdict.REFUSED, "the topic should end in the ship's MMSI", {}, None)

    def from_ship(self, mmsi: int, payload: bytes) -> Answer:
        """Take what a ship sent on her own topic."""
        return self._take(payload, self._ships, mmsi, mmsi, None)

    def from_desk(self, desk: str, payload: bytes, login: str | None = None) -> Answer:
        """Take what the watch sent. `login` is the name that it has proved, which replaces any `by`."""
        return self._take(payload, self._desks, desk, None, login)

    def _take(self, payload: bytes, limit: RateLimit, key: object, sender: int | None, login: str | None) -> Answer:
        signature, in_time = {"by": login} if login else {}, limit.take(key)
        try:
            document = read_document(payload) | signature
        except InputError as error:
            if in_time:
                verdict = Verdict.TOO_LARGE if len(payload) > MOST_BYTES else Verdict.REFUSED
                return self._refuse(verdict, str(error), signature, sender)
            document = signature
        if not in_time:
            reason = f"too many inputs: the limit is {limit.each} a minute from one sender, and {limit.total} from all"
            return self._refuse(Verdict.TOO_FREQUENT, reason, document, sender, quietly=not self._warnings.take(key))
        if not self._station.settled.is_set():
            return self._refuse(Verdict.TOO_EARLY, "the advisor is starting: send it again shortly", document, sender)
        told = Input(self._station.utc_now(), document, sender)
        result = self._station.take_input(document, sender)
        self._record(told, result.ok)
        return self._counted(Verdict.OK if result.ok else Verdict.REFUSED, result)

    def _refuse(
        self, verdict: Verdict, reason: str, document: dict[str, Any], sender: int | None, quietly: bool = False
    ) -> Answer:
        """A quiet refusal is answered, but kept out of the log of the watch, which a flood would otherwise fill."""
        station = self._station
        result = station.core.desk.refusal(reason, document, sender, station.now())
        if not quietly:
            station.announce([result])
        elif station.publisher and self._refusals.take():
            station.publisher.send(Packet.of(result))
        return self._counted(verdict, result)

    def _counted(self, verdict: Verdict, result: ResultMessage) -> Answer:
        self.verdicts[verdict] += 1
        return Answer(verdict, result)

    def _record(self, told: Input, ok: bool) -> None:
        """One too long for a line is recorded as it was understood. If it was refused, its result is enough."""
        if recorder := self._station.recorder:
            with suppress(IngestError, RecursionError):
                return recorder.told(told)
            if ok:
                given = with_waypoints(read_input(told.document, told.mmsi_of_topic))
                recorder.told(told._replace(document=given.model_dump(mode="json", exclude_unset=True)))
        return None
