"""The alert for a collision: two hulls meet, and a ship is brought up, thrown aside or silenced."""

from dataclasses import dataclass

from advisor.alerts.alert import Alert, AlertKind
from advisor.alerts.impact import SHOWN_S, Sign, are_placed_closely, jolt_of, overlap, silence_of
from advisor.messages.level import Level
from advisor.prediction.forecast import Forecast
from advisor.risk.calls import label
from advisor.risk.conflict import Pair
from advisor.risk.detector import Detector
from ingest.target import Target
from ingest.track import HISTORY_S

CASUALTY_S = 3600.0  # a ship that can go on after a collision is a casualty for this long
TOUCHED_S = 600.0  # long enough for the watch to call both ships


@dataclass
class _ClosePass:
    """Two ships that have come within their lengths of each other."""

    ships: tuple[Forecast, Forecast]  # as last heard
    closest: float  # when
    berthed: bool  # one of them was
    overlapped: bool | None = None  # by their reports; None until both have reported since
    jolts: tuple[Sign, Sign] = (Sign.NONE, Sign.NONE)  # the most that each has shown


class CollisionWatch:
    """Follows each close pass of the detector's conflicts for signs of an impact.

    Hulls that overlap and then sail on unchanged are a warning only, and make no casualty: a wrong size, antenna
    offset or clock gives the same picture.
    """

    def __init__(self, detector: Detector) -> None:
        self.collided: dict[int, float] = {}  # when, by key
        self._detector = detector
        self._passes: dict[Pair, _ClosePass] = {}
        self._touched: dict[int, float] = {}  # when, by key
        self._others: dict[int, str] = {}  # by key, what the other ship is called

    @property
    def followed(self) -> set[int]:
        """The keys of the ships that have collided, or are passing close."""
        return {*self.collided, *(key for pair in self._passes for key in pair)}

    def look(self, now: float) -> set[int]:
        """Look for collisions after each look of the detector. Gives the ships whose alerts may have changed."""
        detector, changed = self._detector, set[int]()
        for conflict in detector.assessed:
            (a, b), near = conflict.ships, conflict.risk.likeliest
            reach_m = a.target.length_m + b.target.length_m
            if near.distance_m < reach_m and (near.distance_s < SHOWN_S or abs(a.position - b.position) < reach_m):
                self._note(conflict.pair, a, b, now + near.distance_s, near.distance_s > 0)
        for pair, close in list(self._passes.items()):
            if not detector.renewed.isdisjoint(pair):
                close.ships = detector.ships.get(pair[0], close.ships[0]), detector.ships.get(pair[1], close.ships[1])
                changed.update(pair if self._judge(pair, close, now) else ())
            if min(ship.reported for ship in close.ships) > close.closest + SHOWN_S or now > close.closest + HISTORY_S:
                self._passes.pop(pair, None)
        return changed | self._expire(now) if detector.new_round else changed

    def alert_for(self, ship: Target) -> Alert | None:
        other = self._others.get(ship.key, "another ship")
        if ship.key in self.collided:
            text = f"WARNING. You appear to have been in collision with {other}. Do you require assistance?"
            return Alert.about(ship, AlertKind.COLLISION, Level.ALARM, text)
        if ship.key in self._touched:
            text = f"WARNING. By AIS you may have touched {other}. Report any damage."
            return Alert.about(ship, AlertKind.COLLISION, Level.WARNING, text)
        return None

    def _note(self, pair: Pair, a: Forecast, b: Forecast, closest: float, to_come: bool) -> None:
        """Begin to follow a close pass, or bring up to date the time of one that is still `to_come`."""
        if close := self._passes.get(pair):
            close.closest = closest if to_come and close.overlapped is None else close.closest
        elif not (
            any(ship.target.doubt or ship.target.only_drifts for ship in (a, b)) or self.collided.keys() >= {*pair}
        ):
            self._passes[pair] = _ClosePass((a, b), closest, a.berthed or b.berthed)

    def _judge(self, pair: Pair, close: _ClosePass, now: float) -> bool:
        """Gives whether anything new was found."""
        a, b = (ship.target for ship in close.ships)
        if newly := close.overlapped is None and min(a.fix_time, b.fix_time) > close.closest:
            close.overlapped = overlap(a, b, close.closest)
        if close.berthed and not close.overlapped and not are_placed_closely(a, b, close.closest):
            return False  # ships berth within the error of anything less
        met, (hers, his) = bool(close.overlapped), close.jolts
        hers, his = close.jolts = max(hers, jolt_of(a, b, met)), max(his, jolt_of(b, a, met))
        if max(hers, silence_of(a, b, close.closest)) + max(his, silence_of(b, a, close.closest)) >= Sign.PROOF:
            self.collided |= dict.fromkeys(pair, now)
            del self._passes[pair]
        elif newly and close.overlapped and not close.berthed:
            self._touched |= dict.fromkeys(pair, now)
        else:
            return False
        self._others |= {a.key: label(close.ships[1]), b.key: label(close.ships[0])}
        return True

    def _expire(self, now: float) -> set[int]:
        """A ship that still lies stopped after a collision stays a casualty for as long as she is heard."""
        ships, ended = self._detector.ships, {key for key, time in self._touched.items() if now - time > TOUCHED_S}
        for key in ended:
            del self._touched[key]
        for key, time in list(self.collided.items()):
            ship = ships.get(key)
            if now - time > CASUALTY_S and (ship is None or ship.makes_way):
                del self.collided[key]
                ended.add(key)
        for key in ended - self.collided.keys() - self._touched.keys():
            self._others.pop(key, None)
        return ended
