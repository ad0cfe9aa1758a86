"""The alert for a ship at anchor in a traffic lane or a separation zone: Rule 10(g)."""

from advisor.alerts.alert import Alert, AlertKind
from advisor.alerts.excuses import is_fishing_vessel
from advisor.alerts.tracks import MINUTE_S, lasted_s, latest
from advisor.chart.model import Kind, PlaceKind
from advisor.chart.waters import Waters
from advisor.messages.level import Level
from advisor.prediction.forecast import Forecast
from ingest.reports import NavStatus
from ingest.track import MAKING_WAY_KN


def anchored_alert(ship: Forecast, waters: Waters, standing: bool) -> Alert | None:
    """A warning in a lane, and a caution in a zone. One that is `standing` lasts while she swings across the edge."""
    target, history = ship.target, ship.target.history
    if target.status is not NavStatus.AT_ANCHOR or ship.speed or target.doubt or target.only_drifts:
        return None
    swing_m = 2 * target.length_m if standing else 0.0
    in_lane = waters.is_in(Kind.LANE, ship.position, swing_m)
    if not in_lane and (is_fishing_vessel(target) or not waters.is_in(Kind.SEPARATION_ZONE, ship.position, swing_m)):
        return None
    if not standing and lasted_s(latest(history, lambda fix: (fix.sog_kn or 0) < MAKING_WAY_KN)) < MINUTE_S:
        return None
    if any(waters.is_in(kind, ship.position, 2 * target.length_m) for kind in PlaceKind):
        return None
    where, level = ("a traffic lane", Level.WARNING) if in_lane else ("a separation zone", Level.CAUTION)
    text = f"WARNING. You are at anchor in {where} (Rule 10(g)). Do you require assistance?"
    return Alert.about(target, AlertKind.ANCHORED, level, text, "10(g)")
