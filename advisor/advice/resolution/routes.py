"""The route that an advised ship is led back to, and her way back. It is a guess unless she has declared it."""

from dataclasses import replace

import numpy as np

from advisor.advice.advisory import Advisory, Route
from advisor.advice.resolution.current import current_at
from advisor.advice.traffic import Traffic
from advisor.chart.waters import Waters
from advisor.planning.live.planner import evaluate
from advisor.planning.live.problem import HORIZON_S, Actor, Helm, Problem, Solution
from advisor.prediction.forecast import Forecast, Future, FutureKind
from advisor.risk.assess import assess
from advisor.sea.geometry import Points, ahead_of, angle_between, starboard_of, unit
from advisor.sea.steering import RETURN_DEG, leg_at
from advisor.sea.track import Track
from advisor.sea.units import NM

RUNS_ON_M = 50 * NM  # a route goes on straight for this far beyond her forecast
LIKELY_WEIGHT, DIFFERS_M, DIFFERS_S = 0.15, 150.0, 900.0  # a second route is this likely, and this far off by then
ADVISED_ERROR_M = 150.0  # that of a steady ship: her turns are foreseen, and no sign of a wild track
RETURNS_WITHIN_S = 900.0
STEADIES_IN_LENGTHS, STEADIES_S = 3.0, 20.0  # after a late helm, she is on her way back within this
ON_ROUTE_M, ALONG_DEG = 150.0, 7.0
OWN_ODDS = 0.4  # of the futures that her reports alone give, while she is thought to be on her way back


def take_routes(traffic: Traffic, advisory: Advisory) -> None:
    """Note a ship's routes and passage speed from her forecast until she leaves them, and the current while steady."""
    ship, released = advisory.ship, traffic.record(advisory.key, advisory.ship.reported).released
    if not ship.motion.turn_deg_s or not advisory.routes:
        advisory.current = current_at(
            ship, (traffic.detector.ships[key] for key in traffic.detector.screen.near(ship.key))
        )
    may_have_left = advisory.due <= ship.reported and (advisory.standing.has_advice or ship.motion.turn_deg_s)
    if not advisory.routes or not (advisory.steering or may_have_left):
        likely = (*(released.routes if released else ()), *_routes_of(ship))
        advisory.routes = (likely[0], *(_route_into_danger(traffic, ship) if released else ()), *likely[1:])[:2]
    if advisory.begun is None and advisory.due > ship.reported:
        through_water = ship.speed - ahead_of(ship.course, advisory.current)
        advisory.passage_speed = max(through_water, released.passage_speed if released else 0.0)


def follow_return(traffic: Traffic, key: int, waters: Waters, now: float) -> None:
    """Forecast a ship's way back to her route after an all-clear, into `traffic.returning`."""
    record, ship, advisory = traffic.records[key], traffic.detector.ships.get(key), traffic.advisories.get(key)
    release, late_s = record.released, traffic.settings.latest_helm_s
    traffic.returning.pop(key, None)
    if not (release and ship and ship.speed) or now - release.time > RETURNS_WITHIN_S or (advisory and advisory.begun):
        record.released = None
        return
    length_m, turning = ship.target.length_m, float(np.sign(ship.motion.turn_deg_s))
    if now - release.time > late_s + STEADIES_S + STEADIES_IN_LENGTHS * length_m / ship.speed and not turning:
        release = record.released = release._replace(
            routes=tuple(each for each in release.routes if _heads_for(ship, each))
        )
    if not release.routes and ship.speed - ahead_of(ship.course, release.current) > 0.9 * release.passage_speed:
        return
    waits_s = max(0.0, release.time + late_s - now) * (not turning)
    steering = ship.course * bool(waits_s and release.routes)
    helm = Helm(
        ship.position_at(now),
        ship.course,
        release.current,
        steering,
        ship.speed,
        -1.0,
        release.passage_speed,
        length_m,
        turning,
    )
    routes = tuple(map(run_on, release.routes or _routes_of(ship)))
    actor = Actor(key, helm, ship.domain, routes, ship.speed, HORIZON_S, (0.0, waits_s))
    own = [] if waits_s else [future._replace(weight=future.weight * OWN_ODDS) for future in ship.futures]
    planned = as_planned(ship, evaluate(Problem((actor,), (), traffic.planning, 1.0), waters), now)
    traffic.returning[key] = replace(planned, futures=(*planned.futures, *own))


def as_planned(ship: Forecast, solution: Solution, now: float) -> Forecast:
    """The ship with a planned trajectory for her futures: with a prompt helm, a late one, and on her other route."""
    kinds, error_m = (
        (FutureKind.ADVICE, FutureKind.ADVICE_LATE, FutureKind.ROUTE),
        min(ship.likeliest.error_m, ADVISED_ERROR_M),
    )
    futures = zip(kinds, solution.weights, solution.tracks, strict=False)
    return replace(
        ship, futures=tuple(Future(kind, weight, timed(track, now), error_m) for kind, weight, track in futures)
    )


def timed(track: Track, now: float) -> Track:
    """A planned track, on the core's clock."""
    fixes = track.fixes.copy()
    fixes["time"] += now
    return Track(fixes, fixes["time"])


def run_on(route: Route) -> Points:
    """The route with its last leg made as long as any plan could need."""
    return np.array([*route[:-1], route[-1] + unit(route[-1] - route[-2]) * RUNS_ON_M], complex)


def _routes_of(ship: Forecast) -> tuple[Route, ...]:
    """The one or two routes that a ship is thought to be following.

    A lane or a declared route if one is likely, and beside it the likely future that strays farthest from that.
    """
    if not ship.speed:
        return ((ship.position, ship.position + ship.course * NM),)
    likely = [future for future in ship.futures if future.weight >= LIKELY_WEIGHT] or [ship.likeliest]
    first = next((future for future in likely if future.on_route), likely[0])
    others = [future for future in likely if future is not first and (future.on_route or not ship.likeliest.on_route)]
    there = first.track.at(ship.reported + DIFFERS_S).position
    strays = {future.waypoints: abs(future.track.at(ship.reported + DIFFERS_S).position - there) for future in others}
    second = max(strays, key=strays.__getitem__, default=None)
    return (first.waypoints, second) if second and strays[second] > DIFFERS_M else (first.waypoints,)


def _route_into_danger(traffic: Traffic, ship: Forecast) -> tuple[Route, ...]:
    """The most dangerous future that her reports give, if any is. She may be making for another route than we think."""
    conflicts, least, found = traffic.detector.conflicts, 1.0, list[Route]()
    for key in (key for key, conflict in conflicts.of(ship.key).items() if not conflict.expected.safe):
        other = traffic.expected(key, [ship.key], ship.reported)
        for future in ship.futures if ship.speed else ():
            factor = assess(replace(ship, futures=(future,)), other, ship.reported, conflicts.settings).factor
            if factor < least:
                least, found = factor, [future.waypoints]
    return tuple(found)


def _heads_for(ship: Forecast, route: Route) -> bool:
    """Whether she is still slanting back to a route. Once she is on it, her reports alone forecast her as well."""
    points = run_on(route)
    leg = leg_at(points, 0, ship.position, ship.course, ship.target.length_m)
    along = complex(points[leg + 1] - points[leg])
    off_m = starboard_of(unit(along), ship.position - points[leg])
    towards_deg = -angle_between(along, ship.course) * np.sign(off_m)
    return bool(abs(off_m) > ON_ROUTE_M and ALONG_DEG / 2 < towards_deg < RETURN_DEG + ALONG_DEG)
