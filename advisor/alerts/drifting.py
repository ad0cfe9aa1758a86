"""The alert for a ship that is adrift, has stopped in a traffic scheme, or has stopped faster than her engines can."""

import math
from collections.abc import Sequence

from advisor.alerts.alert import Alert, AlertKind
from advisor.alerts.dangers import WORDS, Dangers
from advisor.alerts.excuses import Excuses, is_working_craft
from advisor.alerts.tracks import MINUTE_S, held_her_speed, lasted_s, latest
from advisor.chart.model import Kind
from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.prediction.forecast import Forecast
from advisor.prediction.particulars import MERCHANT_TYPES, is_boat, is_merchant_ship
from ingest.reckoning import course_and_distance, degrees_apart
from ingest.reports import NavStatus
from ingest.target import Fix
from ingest.track import AT_REST_STATUSES, MAKING_WAY_KN

FASTEST_DRIFT_KN = 4.0  # a gale and a tidal stream together
PASSAGE_KN = 8.0  # a ship that was this fast was going somewhere, and not yet manoeuvring
# Between her heading and her course: more than the leeway of a ship under power, and less than going astern to anchor.
SIDEWAYS_DEG, ASTERN_DEG = 40.0, 160.0
COASTING_KN = 0.3  # a ship with her engine stopped loses at least this much in two minutes
REMEMBERED_S = 1800.0  # of a slow ship's track: at half a knot, long enough to leave any swinging circle
STOPPED_S, DRIFTED_S = 170.0, 350.0  # how long these signs must last: three minutes, and six
DECLARED_RUN_M, DRIFTED_RUN_M = 100.0, 250.0  # beyond any swinging: if she says that she is disabled, and if not
CABLE_OUT_M = 200.0  # from her anchor to her bow
HARDEST_STOP_KN_S = 0.1  # full astern takes way off a merchant ship at about half this rate
FERRY_FACTOR = 2.5  # ferries and supply ships stop so much faster
ASHORE_WITHIN_S = 1800.0  # a drift onto a danger sooner than this leaves little time for a tug

NOT_UNDER_COMMAND = "You are not under command, and adrift"
ADRIFT = "You appear to be adrift"
STOPPED_IN_SCHEME = "You have stopped in the traffic separation scheme"
STOPPED_SUDDENLY = "You have stopped suddenly"


class DriftWatch:
    """Judges each slow ship by her last half hour. An alert stands until she has way on again, anchors or berths."""

    def __init__(self, waters: Waters, dangers: Dangers, excuses: Excuses) -> None:
        self.adrift: dict[int, str] = {}  # by key: what she was seen to do
        self._waters, self._dangers, self._excuses = waters, dangers, excuses
        self._tracks: dict[int, list[Fix]] = {}  # of slow ships, by key: the first fix of each minute

    def observe(self, ship: Forecast, keeping_clear: bool) -> Alert | None:
        """Judge her newest report. A ship that is `keeping_clear` of another may stop for her."""
        key, target = ship.key, ship.target
        if key in self.adrift:
            if self._has_recovered(ship):
                del self.adrift[key]
        elif target.sog_kn is None or target.sog_kn > FASTEST_DRIFT_KN or target.doubt or target.only_drifts:
            self._tracks.pop(key, None)
        elif sign := self._sign(ship, keeping_clear):
            self.adrift[key] = sign
        return self._alert(ship, self.adrift[key]) if key in self.adrift else None

    def expire(self, now: float) -> None:
        """A track outlasts a gap in her reports, as those of a ship that has stopped come minutes apart."""
        self._tracks = {key: track for key, track in self._tracks.items() if now - track[-1].time < REMEMBERED_S}

    def _sign(self, ship: Forecast, keeping_clear: bool) -> str | None:
        """What shows her to be a casualty, if anything does."""
        target = ship.target
        if target.status is NavStatus.NOT_UNDER_COMMAND:
            return NOT_UNDER_COMMAND if self._bears_out_her_status(ship, self._track_of(ship)) else None
        if target.status in (NavStatus.MOORED, NavStatus.AGROUND) or is_boat(target) or is_working_craft(target):
            return None
        if not (known := is_merchant_ship(target)) and target.status is NavStatus.SAILING:
            return None
        track = self._track_of(ship)
        if known and _stopped_suddenly(target.history, target.ship_type in MERCHANT_TYPES):
            return None if self._excuses.is_in_port(ship.position) else STOPPED_SUDDENLY
        if ship.berthed:
            return None
        drifts = _drifts(track, known, ship)
        stopped = target.status is not NavStatus.AT_ANCHOR and (known or target.heading_deg is not None)
        stopped = stopped and not keeping_clear and lasted_s(latest(track, _has_no_way)) >= STOPPED_S
        if not (drifts or stopped):
            return None
        if self._is_in_scheme(ship):
            excused = self._excuses.is_in_port(ship.position)
        else:
            excused = not drifts or self._excuses.is_waiting(ship)
        return None if excused or self._excuses.is_attended(ship) else ADRIFT if drifts else STOPPED_IN_SCHEME

    def _bears_out_her_status(self, ship: Forecast, track: list[Fix]) -> bool:
        """Ships that are laid up or under repair say that they are not under command too, and so do some under tow."""
        if self._excuses.is_in_port(ship.position):
            return False
        idle, lost_way = (
            latest(track, lambda fix: not _is_under_power(fix)),
            _was_on_passage(track) and not ship.berthed,
        )
        if lasted_s(idle) < MINUTE_S:
            return lost_way and _is_coasting(track)
        return lost_way or self._is_in_scheme(ship) or _drifted_m(idle, ship) > DECLARED_RUN_M

    def _has_recovered(self, ship: Forecast) -> bool:
        history = ship.target.history
        if ship.target.status in AT_REST_STATUSES and self.adrift[ship.key] != STOPPED_SUDDENLY:
            return not ship.speed and _drifted_m(history, ship) < DECLARED_RUN_M / 2
        in_port = not ship.speed and self._excuses.is_in_port(ship.position, 0.0)
        return in_port or (lasted_s(latest(history, _is_under_power)) >= MINUTE_S and not _is_coasting(history))

    def _is_in_scheme(self, ship: Forecast) -> bool:
        return any(self._waters.is_in(kind, ship.position) for kind in (Kind.LANE, Kind.SEPARATION_ZONE))

    def _track_of(self, ship: Forecast) -> list[Fix]:
        """Bring her track up to date from her own history, which is shorter. It ends with her last fix."""
        history, track = ship.target.history, self._tracks.setdefault(ship.key, [])
        for fix in history if not track else latest(history, lambda fix: fix.time > track[-1].time):
            if not track or fix.time // 60 > track[-1].time // 60:
                track.append(fix)
        while ship.reported - track[0].time > REMEMBERED_S:
            del track[0]
        return track if track[-1] is history[-1] else [*track, history[-1]]

    def _alert(self, ship: Forecast, sign: str) -> Alert:
        level, where = Level.WARNING, ""
        run = ship.velocity * ASHORE_WITHIN_S
        if run and (strike := self._dangers.first_on([ship.position, ship.position + run])):
            level, where = Level.ALARM, f", and are setting towards {WORDS[strike.hazard]}"
        elif sign != STOPPED_IN_SCHEME and self._waters.is_in(Kind.LANE, ship.position):
            where = " in a traffic lane"
        text = f"WARNING. {sign}{where}. Do you require assistance?"
        return Alert.about(ship.target, AlertKind.DRIFTING, level, text)


def _drifts(track: list[Fix], known: bool, ship: Forecast) -> bool:
    """Whether she has gone a good way sideways; or, if she gives no heading, has crept on without steerage way."""
    least_m = DRIFTED_RUN_M
    if track[-1].heading_deg is not None:
        spell = latest(track, lambda fix: _goes_sideways(fix, ASTERN_DEG))
    else:
        spell = latest(track, _has_no_way) if known else []
        least_m = least_m if _was_on_passage(track) else 2 * (ship.target.length_m + CABLE_OUT_M)
    lengths = (spell[k:] for k in range(0, len(spell), 5))  # she may swing for a while, and then hold her heading
    return any(lasted_s(part) >= DRIFTED_S and _drifted_m(part, ship) > least_m for part in lengths)


def _stopped_suddenly(history: Sequence[Fix], is_cargo_ship: bool) -> bool:
    """Two reports must show her stopped, since one may be wrong."""
    stopped = latest(history, _has_no_way)
    rate = HARDEST_STOP_KN_S * (1 if is_cargo_ship else FERRY_FACTOR)
    return 1 < len(stopped) < len(history) and any(
        (fix.sog_kn or 0) >= PASSAGE_KN
        and (fix.sog_kn or 0) - (stopped[0].sog_kn or 0) >= rate * (stopped[0].time - fix.time)
        and held_her_speed(history, fix)
        for fix in history[: -len(stopped)]
    )


def _drifted_m(spell: Sequence[Fix], ship: Forecast) -> float:
    """How far she has gone, less what swinging to an anchor through her change of heading would account for."""
    first, last = spell[0], spell[-1]
    swung_deg = 0.0
    if first.heading_deg is not None and last.heading_deg is not None:
        swung_deg = degrees_apart(first.heading_deg, last.heading_deg)
    swing_m = 2 * (ship.target.length_m + CABLE_OUT_M) * math.sin(math.radians(swung_deg) / 2)
    return course_and_distance(first, last)[1] - swing_m


def _is_coasting(track: Sequence[Fix]) -> bool:
    """Whether she is slow, and still slowing."""
    last = track[-1]
    before = next((fix for fix in reversed(track) if last.time - fix.time >= 2 * MINUTE_S), track[0])
    return (last.sog_kn or 0) <= min(FASTEST_DRIFT_KN, (before.sog_kn or 0) - COASTING_KN)


def _was_on_passage(track: Sequence[Fix]) -> bool:
    return any((fix.sog_kn or 0) >= PASSAGE_KN for fix in track)


def _has_no_way(fix: Fix) -> bool:
    return fix.sog_kn is not None and fix.sog_kn < MAKING_WAY_KN


def _goes_sideways(fix: Fix, most_deg: float = 180.0) -> bool:
    if fix.heading_deg is None or fix.cog_deg is None or not 0 < (fix.sog_kn or 0) <= FASTEST_DRIFT_KN:
        return False
    return SIDEWAYS_DEG <= degrees_apart(fix.heading_deg, fix.cog_deg) <= most_deg


def _is_under_power(fix: Fix) -> bool:
    """Whether a ship is under power.

    She goes the way that she points, with steerage way; or faster than anything drifts.
    """
    if fix.heading_deg is None or _goes_sideways(fix):
        return (fix.sog_kn or 0) > FASTEST_DRIFT_KN
    return not _has_no_way(fix)
