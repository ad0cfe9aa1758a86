"""The route that an advised ship is led back to, and her way back. It is a guess unless she has declared it."""

from dataclasses import replace

import numpy as np

from advisor.advice.resolution.expectation import expected
from advisor.advice.state import Manoeuvre, Passage, Release, Route, State
from advisor.advice.view import View
from advisor.planning.live.planner import evaluate
from advisor.planning.live.problem import HORIZON_S, Actor, Helm, Problem, Solution
from advisor.prediction.current import current_at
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


def passage_of(advice: Manoeuvre, release: Release | None, view: View) -> Passage:
    """Her routes and passage speed, from her forecast until she leaves them; and the current, while she is steady."""
    ship, (routes, speed, current), earlier = advice.ship, advice.passage, release.passage if release else Passage()
    if not ship.motion.turn_deg_s or not routes:
        current = current_at(ship, (view.ships[key] for key in view.screen.near(ship.key)))
    may_have_left = advice.due <= ship.reported and (advice.standing.has_advice or ship.motion.turn_deg_s)
    if not routes or not (advice.done.steering or may_have_left):
        likely = (*earlier.routes, *_routes_of(ship))
        routes = (likely[0], *(_route_into_danger(ship, view) if release else ()), *likely[1:])[:2]
    if advice.done.begun is None and advice.due > ship.reported:
        speed = max(ship.speed - ahead_of(ship.course, current), earlier.speed)
    return Passage(routes, speed, current)


def followed_back(state: State, view: View) -> Release | None:
    """A ship's release, with a new forecast of her way back; None once there is no more to expect."""
    release, ship, now, late_s = state.release, view.ships.get(state.key), view.now, view.settings.latest_helm_s
    begun_anew = state.advice and state.advice.done.begun
    if not (release and ship and ship.speed) or now - release.time > RETURNS_WITHIN_S or begun_anew:
        return None
    routes, speed, current = release.passage
    length_m, turning = ship.target.length_m, float(np.sign(ship.motion.turn_deg_s))
    if now - release.time > late_s + STEADIES_S + STEADIES_IN_LENGTHS * length_m / ship.speed and not turning:
        routes = tuple(each for each in routes if _heads_for(ship, each))
    release = Release(release.time, Passage(routes, speed, current))
    if not routes and ship.speed - ahead_of(ship.course, current) > 0.9 * speed:
        return release
    waits_s = max(0.0, release.time + late_s - now) * (not turning)
    steering = ship.course * bool(waits_s and routes)
    helm = Helm(ship.position_at(now), ship.course, current, steering, ship.speed, -1.0, speed, length_m, turning)
    ways = tuple(map(run_on, routes or _routes_of(ship)))
    actor = Actor(ship.key, helm, ship.domain, ways, ship.speed, HORIZON_S, (0.0, waits_s))
    own = [] if waits_s else [future._replace(weight=future.weight * OWN_ODDS) for future in ship.futures]
    planned = as_planned(ship, evaluate(Problem((actor,), (), view.planning, 1.0), view.waters), now)
    return release._replace(expected=replace(planned, futures=(*planned.futures, *own)))


def as_planned(ship: Forecast, solution: Solution, now: float) -> Forecast:
    """The ship with a planned trajectory for her futures: with a prompt helm, a late one, and on her other route."""
    kinds = FutureKind.ADVICE, FutureKind.ADVICE_LATE, FutureKind.ROUTE
    ways = zip(kinds, solution.weights, solution.tracks, strict=False)
    error_m = min(ship.likeliest.error_m, ADVISED_ERROR_M)
    return replace(ship, futures=tuple(Future(kind, odds, timed(way, now), error_m) for kind, odds, way in ways))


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


def _route_into_danger(ship: Forecast, view: View) -> tuple[Route, ...]:
    """The most dangerous future that her reports give, if any is. She may be making for another route than we think."""
    conflicts, least, found = view.conflicts, 1.0, list[Route]()
    for key in (key for key, conflict in conflicts.of(ship.key).items() if not conflict.expected.safe):
        other = expected(key, [ship.key], view._replace(now=ship.reported))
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
