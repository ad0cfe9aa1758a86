"""Follows a ship back to her route and her own speed after an all-clear, so that the next advice starts from that."""

import numpy as np

from advisor.advice.evaluation import futures_of
from advisor.advice.problem import RUNS_ON_M, Traffic
from advisor.chart.waters import Waters
from advisor.planning.live.planner import evaluate
from advisor.planning.live.problem import HORIZON_S, Actor, Helm, Problem
from advisor.sea.geometry import angle_between, unit
from advisor.sea.steering import RETURN_DEG

RETURNS_WITHIN_S = 900.0
STEADIES_IN_LENGTHS, STEADIES_S = 5.0, 30.0  # after a late helm, she is on her way back within this
BELIED_DEG = RETURN_DEG + 7  # she is then farther than this off the way back: her route is not what it was thought
OWN_ODDS = 0.4  # of the futures that her reports alone give


def follow_return(traffic: Traffic, key: int, waters: Waters, now: float) -> None:
    """Keep `traffic.returning` up to date for one ship that has been released."""
    record, ship, advisory = traffic.records[key], traffic.detector.ships.get(key), traffic.advisories.get(key)
    release, late_s = record.released, traffic.settings.helm_delay_s
    traffic.returning.pop(key, None)
    if not (release and ship and ship.speed) or now - release.time > RETURNS_WITHIN_S or (advisory and advisory.begun):
        record.released = None
        return
    route, length_m = list(release.route or ship.likeliest.waypoints), ship.target.length_m
    route[-1] += unit(route[-1] - route[-2]) * RUNS_ON_M
    waits_s = max(0.0, release.time + late_s - now) * (not ship.motion.turn_deg_s)
    steering, turning = ship.course * bool(waits_s and release.route), float(np.sign(ship.motion.turn_deg_s))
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
    actor = Actor(key, helm, ship.domain, np.array(route), ship.speed, HORIZON_S, (0.0, waits_s))
    futures = futures_of(ship, evaluate(Problem((actor,), (), traffic.planning, 1.0), waters), now)
    steady_s = STEADIES_S + STEADIES_IN_LENGTHS * length_m / ship.speed
    soon = futures[0].track.positions([now + steady_s, now + steady_s + 10])
    if now - release.time > late_s + steady_s and not ship.motion.turn_deg_s:
        if abs(angle_between(ship.course, complex(soon[1] - soon[0]))) > BELIED_DEG:
            record.released = release._replace(route=())
            return
    traffic.returning[key] = ship.with_futures(
        [*futures, *(f._replace(weight=f.weight * OWN_ODDS * (not waits_s)) for f in ship.futures if not waits_s)]
    )
