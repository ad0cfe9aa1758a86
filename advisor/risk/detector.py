"""Looks over the traffic picture: keeps each ship's forecast up to date, and raises and follows conflicts.

Work is done when a ship reports, and at whole multiples of ten seconds. So what is found at a given time does not
depend on how often the detector is called, nor on when it was started, once it has heard half an hour of traffic.
"""

from collections.abc import Collection, Mapping

import shapely

from advisor.chart.model import Chart, Kind, Part
from advisor.chart.outlines import outlines_of
from advisor.chart.waters import Waters
from advisor.prediction.forecast import Forecast, straight_legs
from advisor.prediction.particulars import may_be_towing
from advisor.risk.area import WatchedArea
from advisor.risk.assess import assess
from advisor.risk.company import LONGEST_TOW_M, tows
from advisor.risk.conflict import Conflict, Ending
from advisor.risk.conflicts import Conflicts, Intentions
from advisor.risk.screen import Screen
from advisor.risk.settings import RiskSettings
from advisor.rules.scheme import Tolerance, follows_a_lane, survey
from advisor.sea.domain import Domain
from ingest.picture import TrafficPicture
from ingest.reckoning import signed_degrees
from ingest.reports import PositionReport
from ingest.target import Box, Target
from ingest.track import STALE_UNDER_WAY_S

ROUND_S = 10.0  # every ship is screened about this often
FORECAST_EVERY_S = 30.0  # a ship that reports much the same each time is forecast afresh this often
NEW_COURSE_DEG, NEW_SPEED_KN = 2.0, 0.5  # a report that differs by this much is forecast at once
MOST_NEW_PAIRS = 1000  # in one look; the least grave wait for the next

NO_INTENTIONS = Intentions({}, frozenset())


class Detector:
    """Finds and follows conflicts. `domains` overrides some ships', by MMSI. With no chart, `box` is watched."""

    def __init__(
        self,
        waters: Waters,
        settings: RiskSettings,
        domains: Mapping[int, Domain] | None = None,
        box: Box | None = None,
    ) -> None:
        self.area = WatchedArea(waters, settings, box)
        self.screen = Screen(settings)
        self.conflicts = Conflicts(waters, settings, self.screen)
        self.forecaster = settings.forecaster(waters, domains)
        self.forecaster.lies_with_others = self.screen.lies_with_others
        self.ships: dict[int, Forecast] = {}  # by key: those in and near the watched area, and those being followed
        self.renewed: set[int] = set()  # the ships whose forecasts the last look made afresh, or dropped
        self.assessed: list[Conflict] = []  # the conflicts that the last look raised or assessed afresh
        self.outdated: set[int] = set()  # ships to forecast afresh at the next look, though they have not reported
        self.dropped = False  # the last look forgot a ship
        self.new_round = False  # the last look was the first of its ten seconds
        self._round = -1
        self._relinked: set[int] = set()  # ships that this look has found to be towed, or no longer
        self._foretold: set[int] = set()  # ships whose newest report was too like the last to be worth a forecast
        self._screened: dict[int, int] = {}  # the round in which each ship last was

    def look(
        self,
        picture: TrafficPicture,
        now: float,
        intentions: Intentions = NO_INTENTIONS,
        followed: Collection[int] = (),
    ) -> None:
        """Take in the picture's new reports. Ships that are `followed`, as under advice, are never let go."""
        turn = int(now // ROUND_S)
        self.new_round, self._round, self.renewed, self.assessed = turn != self._round, turn, set(), []
        self.dropped = False
        reported, closely = picture.take_reported(), {*self.conflicts.ships, *followed}
        due, unscreened = reported | self.outdated, set[int]()
        if self.new_round:
            unscreened = {key for key, last in self._screened.items() if last < turn - 1}
            due |= (closely - self.ships.keys()) | (closely & self._foretold)
            unscreened |= closely & self.ships.keys()
            due |= {key for key in unscreened if _may_change_unheard(self.ships[key].target, now)}
        for key in sorted(due):
            self._refresh(key, picture.target(key, now), key in closely, key in intentions.advised, now)
        self.outdated, self._relinked = self._relinked, set()
        examined = {key for key in due | unscreened if key in self.renewed or self._screened.get(key, turn) != turn}
        self._screened.update(dict.fromkeys(examined & self.ships.keys(), turn))
        if examined:
            self.screen.count_neighbours(examined)
            self._follow(examined, intentions, now)
            self._raise(sorted(examined), picture, intentions, now)

    def take_in(self, keys: Collection[int], picture: TrafficPicture, now: float) -> None:
        """Forecast some ships, wherever they are, without looking for conflicts among them."""
        for key in keys:
            self._refresh(key, picture.target(key, now), True, False, now)
        self._screened.update(dict.fromkeys(self.ships.keys() & keys, self._round))
        self.screen.count_neighbours(keys)

    def _refresh(self, key: int, target: Target | None, closely: bool, advised: bool, now: float) -> None:
        """Forecast a ship afresh if she has something new to say, or forget her if she is lost or far away."""
        old = self.ships.get(key)
        self._foretold.discard(key)
        if target and old and key not in self.outdated:
            same_motion = target.fix_time == old.reported or (not closely and _is_foretold(old.target, target))
            if same_motion and _standing(old.target) == _standing(target):
                if target.fix_time != old.reported:
                    self._foretold.add(key)
                return
        if target and (closely or self.area.is_near(target.lat, target.lon)):
            self.ships[key] = self._forecast(target)
            self.screen.file(self.ships[key], advised)
            self.renewed.add(key)
        elif old:
            del self.ships[key], self._screened[key]
            self._link(key, None)
            self.screen.forget(key)
            self.dropped = True
            self.renewed.add(key)

    def _forecast(self, target: Target) -> Forecast:
        """A tug and her tow are forecast as one body."""
        tugs, tow = self.conflicts.tugs, None
        ship = self.forecaster.forecast(target, towed=target.key in tugs)
        if may_be_towing(target):
            near = (self.ships[key] for key in self.screen.within(LONGEST_TOW_M, ship.position) if key != ship.key)
            astern = [each for each in near if tows(ship, each, tugs.get(each.key) == ship.key)]
            tow = max(astern, key=lambda each: abs(each.position - ship.position), default=None)
            self._link(ship.key, tow)
        return self.forecaster.forecast(target, tow) if tow else ship

    def _link(self, tug: int, tow: Forecast | None) -> None:
        tugs = self.conflicts.tugs
        before, after = {key for key, hers in tugs.items() if hers == tug}, {tow.key} if tow else set()
        for key in before:
            del tugs[key]
        tugs.update(dict.fromkeys(after, tug))
        self._relinked |= before ^ after

    def _follow(self, examined: set[int], intentions: Intentions, now: float) -> None:
        hers = {each.pair: each for key in examined for each in self.conflicts.of(key).values()}
        for (a, b), conflict in sorted(hers.items()):
            if a in self.ships and b in self.ships:
                self.conflicts.follow(conflict, self.ships[a], self.ships[b], intentions, now)
                self.assessed.append(conflict)
            else:
                self.conflicts.end(conflict, Ending.SHIP_LOST)

    def _raise(self, examined: list[int], picture: TrafficPicture, intentions: Intentions, now: float) -> None:
        pairs, ended = self.screen.suspects(examined, now), {conflict.pair for conflict in self.assessed}
        for key in intentions.forecasts.keys() & self.ships.keys() if self.new_round else ():
            pairs += [(min(key, other), max(key, other)) for other in self.screen.near(key)]  # along her advised track
        new = [pair for pair in dict.fromkeys(pairs) if pair not in self.conflicts and pair not in ended]
        self.conflicts.shed += len(new[MOST_NEW_PAIRS:])
        for pair in new[:MOST_NEW_PAIRS]:
            a, b = (self.ships[key] for key in pair)
            watched = all(key in picture for key in pair) and self._is_watched(a, b, now)
            if watched and (conflict := self.conflicts.consider(a, b, intentions, now)):
                self.assessed.append(conflict)

    def _is_watched(self, a: Forecast, b: Forecast, now: float) -> bool:
        """Whether either ship is in the watched area, or they will be at their closest there."""
        if any(self.area.holds(ship.position_at(now)) for ship in (a, b)):
            return True
        closest = now + assess(a, b, now, self.conflicts.settings).likeliest.distance_s
        return self.area.holds(a.likeliest.track.at(closest).position)


def _may_change_unheard(target: Target, now: float) -> bool:
    """Whether a silent ship needs a new forecast.

    With no new report, a ship can only go stale, or have a doubt lapse.
    """
    return now - target.fix_time > STALE_UNDER_WAY_S or target.stale or bool(target.doubt) or target.shares_mmsi


def _standing(target: Target) -> tuple[object, ...]:
    """All that a forecast rests on, but for her motion."""
    size = target.length_m, target.beam_m, target.antenna_ahead_m
    return (
        target.stale,
        target.doubt,
        target.status,
        target.ship_type,
        target.name,
        target.only_drifts,
        target.shares_mmsi,
        size,
    )


def _is_foretold(old: Target, new: Target) -> bool:
    return (
        old.fix_time // FORECAST_EVERY_S == new.fix_time // FORECAST_EVERY_S
        and abs((old.sog_kn or 0) - (new.sog_kn or 0)) < NEW_SPEED_KN
        and (
            (new.sog_kn or 0) < NEW_SPEED_KN
            or abs(signed_degrees((old.cog_deg or 0) - (new.cog_deg or 0))) < NEW_COURSE_DEG
        )
        and len(new.history) >= len(old.history) - 1
    )


def warm_up() -> None:
    """Compile what the detector runs, or load it from the cache, so that the first encounter does not wait."""
    lane = Part(Kind.LANE, shapely.box(-0.05, -0.05, 0.05, 0.05), direction_deg=0.0)
    waters, picture = Waters(Chart(parts=(lane,))), TrafficPicture()
    for mmsi, lat, speed_kn, course_deg in ((1, 0.01, 10.0, 180.0), (2, -0.01, 10.0, 0.0), (3, 0.02, 0.0, 0.0)):
        picture.update(PositionReport(0.0, 200_000_000 + mmsi, lat, 0.0, speed_kn, course_deg), 0.0)
    detector = Detector(waters, RiskSettings())
    detector.look(picture, 0.0)
    detector.screen.near(200_000_001)
    follows_a_lane(waters, 0j, 1j)
    survey(straight_legs([0j, 1j], 0.0, 1.0), outlines_of(waters), Tolerance(0.0))
