"""What the planner is told of a knot: who may act, who is near, and what earlier advice binds them to."""

import math
from dataclasses import replace

from advisor.advice.concerns import Concern, Concerns
from advisor.advice.doubts import failures, swings
from advisor.advice.forecast import Forecast, passing
from advisor.advice.jobs import Job
from advisor.advice.knots import Knot
from advisor.advice.settings import AdviceSettings
from advisor.advice.turnings import turnings
from advisor.advice.words import AT_ONCE_S
from advisor.chart.waters import Waters
from advisor.planning.duty import AMPLE_TIME_S
from advisor.planning.situation import Settings, Situation
from advisor.rules.encounters import Passing, Role
from advisor.sea.geometry import Side
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory

MOST_BYSTANDERS = 24  # those that come nearest. A danger from any other is found when the advised tracks are swept
CLOSE_RANGE_S = 600.0  # from this long before the danger, no ship is sent to the other side
ATTEMPTS = 2  # few, as advice that falls short is soon planned again
STAND_ON_NEEDS_S = 180.0  # to see that the give-way ship does not act, and to act herself
ROOM_TO_BEGIN_S = 45.0  # after the decision time, however near the danger
PLANNING_ALLOWANCE_S = 3.0  # so that the whole decision time is left when the advice arrives


def brief(
    number: int,
    knot: Knot,
    concerns: Concerns,
    forecast: Forecast,
    planning: Settings,
    settings: AdviceSettings,
    waters: Waters,
) -> Job:
    hers = list({each.pair: each for mmsi in sorted(knot.actors) for each in concerns.of(mmsi)}.values())
    involved = sorted({mmsi for concern in hers for mmsi in concern.pair})
    ships = [_free(mmsi, forecast) if mmsi in knot.actors else _held(mmsi, forecast) for mmsi in involved]
    ships += _bystanders(involved, [ship for ship in ships if ship.cooperative], forecast)
    defaulters = [mmsi for mmsi in involved if mmsi not in knot.actors and forecast.defaults(mmsi)]
    ghosts = [replace(forecast.advised(mmsi), id=str(-mmsi), cooperative=False) for mmsi in defaulters]
    followed = {int(ship.id): forecast.advisories[int(ship.id)] for ship in ships if forecast.follows(int(ship.id))}
    standing_on = sorted(m for m in knot.ships - knot.actors if forecast.takes_advice(m) and not forecast.defaults(m))
    starts_s = {
        mmsi: max(0.0, each.made + each.manoeuvre.start_s - forecast.time)
        for mmsi, each in followed.items()
        if each.manoeuvre and not each.begun
    }
    deadlines_s = {
        mmsi: _deadline_s(mmsi, knot, concerns, forecast, planning, starts_s.get(mmsi))
        for mmsi in sorted(knot.actors)
        if mmsi not in followed or not followed[mmsi].begun
    }
    situation = Situation(
        (*ships, *ghosts),
        replace(planning, mend_routes=False, prompt=True, attempts=ATTEMPTS),
        roles={(str(mmsi), str(c.other_than(mmsi))): _role(mmsi, c, planning) for c in hers for mmsi in c.pair},
        decision_times_s={
            ship.id: _decision_time_s(starts_s.get(int(ship.id)), deadlines_s.get(int(ship.id), math.inf), planning)
            for ship in ships
        },
        sides={str(mmsi): _side(mmsi, knot.concerns, forecast) for mmsi in involved},
        previous={str(mmsi): forecast.advised(mmsi).route for mmsi in involved if mmsi in followed},
    )
    return Job(
        number,
        situation,
        settings,
        at_risk=frozenset(_ids(concern) for concern in hers if concern in knot.concerns or _is_close(concern)),
        dangers_s={str(mmsi): _time_in_hand_s(mmsi, knot, forecast) for mmsi in sorted(knot.actors)},
        cpa_s=min(_cpa_s(concern, forecast) for concern in knot.concerns),
        standing_on={str(mmsi): _free(mmsi, forecast) for mmsi in standing_on},
        starts_s={str(mmsi): start_s for mmsi, start_s in starts_s.items()},
        deadlines_s={str(mmsi): deadline_s for mmsi, deadline_s in deadlines_s.items()},
        ghosts=frozenset(ghost.id for ghost in ghosts),
        turnings={str(mmsi): _turnings(mmsi, knot, forecast, waters) for mmsi in sorted(knot.actors)},
        swings=swings(knot, forecast),
        failures=failures(knot, standing_on, forecast, settings.helm_delay_s),
    )


def _ids(concern: Concern) -> tuple[str, str]:
    a, b = sorted(map(str, concern.pair))
    return a, b


def _role(mmsi: int, concern: Concern, planning: Settings) -> Role:
    """A ship that is edging in on one abeam of her gives way by edging off, to whichever side that is."""
    role = concern.role_of(mmsi)
    if concern.creeping and role.gives_way and not planning.restricted_visibility:
        return replace(role, turns=Side.EITHER, passing=Passing.ANYHOW)
    return role


def _turnings(mmsi: int, knot: Knot, forecast: Forecast, waters: Waters) -> tuple[Ship, ...]:
    """Of the ships that she is to keep clear of, and that follow no advice of their own."""
    others = [concern.other_than(mmsi) for concern in knot.concerns if mmsi in concern.pair]
    free = [other for other in others if other not in knot.actors and not forecast.follows(other)]
    return tuple(way for other in free for way in turnings(forecast.predicted(other), waters))


def _danger_s(mmsi: int, knot: Knot) -> float:
    return min(concern.danger_s for concern in knot.concerns if mmsi in concern.pair)


def _deadline_s(
    mmsi: int, knot: Knot, concerns: Concerns, forecast: Forecast, planning: Settings, start_s: float | None
) -> float:
    """`start_s` is that of the manoeuvre that she is waiting to begin. Only time to spare may put it off."""
    if forecast.is_late(mmsi):
        return AT_ONCE_S
    soonest_s, danger_s = planning.decision_time_s + ROOM_TO_BEGIN_S, _danger_s(mmsi, knot)
    if start_s is not None:
        acts_for = forecast.advisories[mmsi].acts_for
        averted_s = [each.danger_s for each in concerns.of(mmsi) if each.other_than(mmsi) in acts_for]
        soonest_s = min(soonest_s, start_s + AT_ONCE_S)
        danger_s = min([danger_s, *(each for each in averted_s if each > 0)])
    return max(soonest_s, danger_s - AMPLE_TIME_S)


def _decision_time_s(start_s: float | None, deadline_s: float, planning: Settings) -> float:
    """A ship whose manoeuvre cannot be put off keeps the time that she was given."""
    whole_s = planning.decision_time_s + PLANNING_ALLOWANCE_S
    if start_s is None or deadline_s >= planning.decision_time_s + ROOM_TO_BEGIN_S:
        return whole_s
    return min(whole_s, max(start_s, deadline_s - ROOM_TO_BEGIN_S))


def _time_in_hand_s(mmsi: int, knot: Knot, forecast: Forecast) -> float:
    """Revisions must not put her first action off until it is too late to find that she does not comply."""
    if forecast.defaults(mmsi):
        return 0.0
    if forecast.is_late(mmsi):
        return 1.0
    danger_s = _danger_s(mmsi, knot)
    untried = forecast.follows(mmsi) and not forecast.advisories[mmsi].begun
    return max(1.0, danger_s - STAND_ON_NEEDS_S) if untried else danger_s


def _cpa_s(concern: Concern, forecast: Forecast) -> float:
    encounter = forecast.outlook.encounters.get(concern.encounter or "")
    return encounter.tcpa_s(forecast.time) if encounter else concern.approach.distance_s


def _is_close(concern: Concern) -> bool:
    """They are kept apart by the advice that stands, and must stay so."""
    return concern.approach.factor >= 1 and concern.approach.factor_s > 0


def _free(mmsi: int, forecast: Forecast) -> Ship:
    """A ship that has begun her manoeuvre goes on from it. Any other is planned afresh."""
    if not (forecast.follows(mmsi) and forecast.advisories[mmsi].begun):
        return forecast.predicted(mmsi)
    ship = forecast.advised(mmsi)
    return replace(ship, route=Trajectory.at_speed(ship.route.points, ship.speed), cooperative=True)


def _held(mmsi: int, forecast: Forecast) -> Ship:
    return replace(forecast.expected(mmsi), cooperative=False)


def _bystanders(involved: list[int], actors: list[Ship], forecast: Forecast) -> list[Ship]:
    near = forecast.outlook.near(int(actor.id) for actor in actors)
    ships = [_held(mmsi, forecast) for mmsi in near if mmsi not in involved and mmsi in forecast.outlook.ships]
    ships.sort(key=lambda ship: min(passing(actor, ship).distance_m for actor in actors))
    return ships[:MOST_BYSTANDERS]


def _side(mmsi: int, concerns: tuple[Concern, ...], forecast: Forecast) -> Side:
    """Where she may go. Rule 17(c): a stand-on ship does not alter to port for a ship on her own port side."""
    hers = [concern for concern in concerns if mmsi in concern.pair]
    own = forecast.predicted(mmsi).track.at(0)
    for concern in hers:
        other = forecast.predicted(concern.other_than(mmsi)).track.at(0)
        if not concern.role_of(mmsi).gives_way and own.relative_bearing_of(other) < 0:
            return Side.STARBOARD
    advisory = forecast.advisories.get(mmsi)
    if advisory and advisory.manoeuvre and advisory.manoeuvre.side:
        same = [concern for concern in hers if concern.other_than(mmsi) in advisory.acts_for]
        if any(advisory.begun or concern.danger_s < CLOSE_RANGE_S for concern in same):
            return advisory.manoeuvre.side
    for concern in hers:
        if mmsi in concern.sides and concern.danger_s < CLOSE_RANGE_S:
            return concern.sides[mmsi]
    return Side.EITHER
