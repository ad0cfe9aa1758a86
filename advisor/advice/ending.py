"""When an advisory ends, and why."""

import math

from advisor.advice.advisory import Advisory, label_of
from advisor.advice.concerns import AMPLE_FACTOR, SAFE_FACTOR, Concern
from advisor.advice.forecast import Forecast, passing
from advisor.advice.way_back import WaysBack
from advisor.advice.words import Withdrawal
from advisor.sea.approach import Approach

SPENT_FOR_S = 20.0  # one odd report ends no advice
PATIENT_S = 300.0  # after so long a wait, a narrower way back will do, or one whose danger leaves time for new advice
TIME_FOR_NEW_ADVICE_S = 480.0
LONGEST_WAIT_S, LONGEST_UNHEEDED_S = 1800.0, 600.0
WAY_BACK_EVERY_S = 20.0  # it is dear to work out
ALL_BUT_PAST_S = 20.0


def ending_of(advisory: Advisory, concerns: list[Concern], forecast: Forecast, ways: WaysBack) -> Withdrawal | None:
    """Why an advisory should end now, if it should. `concerns` are hers."""
    if reason := _unheard(advisory, concerns, forecast):
        return reason
    if not forecast.takes_advice(advisory.mmsi):
        return Withdrawal.CANNOT_MANOEUVRE
    if advisory.progress is None:
        over = all(concern.role_of(advisory.mmsi).gives_way for concern in concerns)
        return _all_clear(advisory, forecast) if over else None
    spent_s = forecast.time - (advisory.spent_since or math.inf)
    if concerns and (spent_s < SPENT_FOR_S or any(each.approach.factor < AMPLE_FACTOR for each in concerns)):
        advisory.held_for = None
        return None
    if not advisory.has_left_home:
        return _all_clear(advisory, forecast)
    if forecast.time - advisory.way_back_judged < WAY_BACK_EVERY_S:
        return None
    advisory.way_back_judged = forecast.time
    waited_s = max(spent_s, forecast.time - (advisory.resume_time or math.inf))
    passings = ways.passings(advisory.home, forecast)
    in_the_way = next((near for near, closest in passings if _bars_the_way(closest, waited_s)), None)
    if in_the_way is None:
        return _all_clear(advisory, forecast)
    advisory.held_for, advisory.urgent = label_of(in_the_way.target.name, in_the_way.mmsi), False
    longest_s = LONGEST_UNHEEDED_S if advisory.overdue or advisory.progress.astray else LONGEST_WAIT_S
    return Withdrawal.WAY_BACK_NOT_CLEAR if waited_s >= longest_s else None


def _bars_the_way(closest: Approach, waited_s: float) -> bool:
    if closest.factor_s <= 1:  # the range only opens
        return False
    if waited_s < PATIENT_S:
        return closest.factor < AMPLE_FACTOR
    return closest.factor < SAFE_FACTOR and min(closest.entry_s, closest.factor_s) < TIME_FOR_NEW_ADVICE_S


def _all_clear(advisory: Advisory, forecast: Forecast) -> Withdrawal:
    return Withdrawal.PAST_AND_CLEAR if _is_past_and_clear(advisory, forecast) else Withdrawal.NO_LONGER_NEEDED


def _unheard(advisory: Advisory, concerns: list[Concern], forecast: Forecast) -> Withdrawal | None:
    """Advice rests on her own reports and, until she is past, on those of at least one ship that it was given for."""
    answers = [other.mmsi for other in advisory.answers]
    silent = [mmsi for mmsi in answers if not forecast.heard(mmsi)]
    if not forecast.heard(advisory.mmsi):
        silent = [advisory.mmsi]
    elif advisory.held_for or any(each.other_than(advisory.mmsi) in answers for each in concerns):
        return None
    if not silent:
        return None
    return Withdrawal.SHIP_STALE if silent[0] in forecast.outlook.ships else Withdrawal.SHIP_LOST


def _is_past_and_clear(advisory: Advisory, forecast: Forecast) -> bool:
    own = forecast.predicted(advisory.mmsi)
    found = [passing(own, forecast.predicted(other.mmsi)) for other in advisory.answers if forecast.heard(other.mmsi)]
    return all(each.distance_s < ALL_BUT_PAST_S and each.factor >= 1 for each in found)
