"""Our planner beside colregs-planner, in one run, on scenarios in which one ship takes advice and sails straight.

The peer is tuned for small craft. It keeps its defaults, and sees lengths and times shrunk by 9.26, so that its passing
distance of 100 m stands for 0.5 NM. It plans afresh every 5 s of its clock, and its ship follows its reference exactly.
Its time a plan is the median over the passage, and its passage ends abeam of the destination, however far off.
Ours is one plan for the whole passage, which ends at the destination. Times are CPU seconds.

Needs the "benchmark" extra. Example: python benchmarks/peer.py CASES/imazu-own-ship/*.json
"""

import argparse
import gc
import math
import statistics
import time
from pathlib import Path
from typing import NamedTuple

from colregs_planner import ColregsDPPlanner, Route

import advisor
from advisor.scenario.solving import solve, warm_up
from advisor.sea.approach import approach
from advisor.sea.geometry import ahead_of, course_of
from advisor.sea.track import Track

SHRINK = 9.26
STEP_S = 0.5  # on the peer's clock, as in its own examples
GIVE_UP = 3  # times the undisturbed passage


class Outcome(NamedTuple):
    plan_s: float
    time_loss: float
    least_factor: float


def least_factor(own, track, targets):
    return min(approach(track, own.domain, target.track, target.domain).factor for target in targets)


def ours(scenario, own, targets):
    gc.collect()  # or the peer's garbage would be swept up in our time
    began = time.process_time()
    plan, _ = solve(scenario, 0, None, True)
    seconds, passage = time.process_time() - began, plan.passages[own.id]
    return Outcome(seconds, passage.time_loss, least_factor(own, passage.track, targets))


def state(position, heading, speed):
    return {
        "north": position.imag / SHRINK,
        "east": position.real / SHRINK,
        "course_deg": course_of(heading),
        "speed": speed,
    }


def theirs(own, targets):
    now = state(own.position, own.heading, own.speed)
    times, places, plan_times = [0.0], [own.position], []
    with ColregsDPPlanner(own.id, Route(**now), STEP_S) as peer:
        while ahead_of(own.heading, places[-1] - own.position) < own.track.length_m:
            if times[-1] > GIVE_UP * own.track.duration_s:
                break
            clock = (len(times) - 1) * STEP_S
            seen = {ship.id: state(*ship.track.at(times[-1])) for ship in targets if times[-1] < ship.track.duration_s}
            began = time.process_time()
            if peer.update(clock, {own.id: now, **seen}).replanned:
                plan_times.append(time.process_time() - began)
            to = peer.reference(clock + STEP_S)
            now = {"north": to.north, "east": to.east, "course_deg": to.heading_deg, "speed": math.hypot(to.vn, to.ve)}
            times.append((clock + STEP_S) * SHRINK)
            places.append(complex(to.east, to.north) * SHRINK)
    past_s = max(0.0, ahead_of(own.heading, places[-1] - own.position) - own.track.length_m) / own.speed
    time_loss = max(0.0, (times[-1] - past_s) / own.track.duration_s - 1)
    return Outcome(statistics.median(plan_times), time_loss, least_factor(own, Track.through(times, places), targets))


def show(name, *outcomes):
    cells = (f"{plan_s:8.3f} s {loss:9.2%} {factor:12.2f}" for plan_s, loss, factor in outcomes)
    print(f"{name:8}", *cells, sep=" | ", flush=True)


def overall(outcomes):
    seconds, losses, factors = zip(*outcomes, strict=True)
    return Outcome(statistics.median(seconds), statistics.mean(losses), min(factors))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenarios", nargs="+", type=Path)
    files = parser.parse_args().scenarios
    warm_up()
    print(f"{'':8}", *(f"{who:>4}: plan time lost least factor" for who in ("ours", "peer")), sep=" | ")
    rows = []
    for scenario in map(advisor.read_scenario, files):
        own, *targets = scenario.situation().ships
        if not targets or any(target.takes_advice for target in targets) or len(own.route.points) != 2:
            parser.error(f"{scenario.name}: the first ship alone must take advice, on a route of one leg")
        rows.append((ours(scenario, own, targets), theirs(own, targets)))
        show(scenario.name, *rows[-1])
    we, they = map(overall, zip(*rows, strict=True))
    show("all", we, they)
    shares = [our.plan_s / their.plan_s for our, their in rows]
    print("The last row has the median time, the mean loss and the least factor.")
    print(f"Our time over the peer's: {statistics.median(shares):.3f} in the median case, {max(shares):.3f} at most.")
    print(f"We lose less time in {sum(our.time_loss < their.time_loss for our, their in rows)} of {len(rows)} cases.")


if __name__ == "__main__":
    main()
