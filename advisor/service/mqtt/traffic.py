"""The live picture as messages: a ship goes out when she has reported, but not more often than the interval."""

from collections import OrderedDict

from advisor.messages.published import TrafficMessage
from ingest.picture import TrafficPicture


class TrafficReporter:
    """Gives the traffic messages that are due, for the ships that it has been told have reported."""

    def __init__(self, picture: TrafficPicture, interval_s: float) -> None:
        self._picture, self._interval_s = picture, interval_s
        self._sent: OrderedDict[int, float] = OrderedDict()  # within the interval, the earliest first
        self._waiting: set[int] = set()

    def note(self, mmsi: int) -> None:
        self._waiting.add(mmsi)

    def due(self, now: float, utc_now: float) -> list[TrafficMessage]:
        while self._sent and now - next(iter(self._sent.values())) >= self._interval_s:
            self._sent.popitem(last=False)
        ready = sorted(self._waiting.difference(self._sent))
        self._waiting.difference_update(ready)
        self._sent.update(dict.fromkeys(ready, now))
        targets = (self._picture.target(key, now) for mmsi in ready for key in self._picture.keys_of(mmsi))
        return [TrafficMessage.of(target, utc_now) for target in targets if target]
