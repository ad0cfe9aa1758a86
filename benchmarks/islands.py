"""The way that plans lose round an island, beside a simple baseline, on cases drawn afresh.

In each case two or three ships would meet, with an island close to where the first would turn. The baseline plans them
one by one, in the best order, and gives each the shortest clean one of many random dog-legs. It keeps 2% more than a
domain from other ships, but no clearance from the island. A case that it cannot solve economically is drawn again.
With --to, the cases and the baseline's plans are kept, for another judge.

Example: python benchmarks/islands.py --cases 100 --seed 1
"""

import argparse
import json
import math
import statistics
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import advisor
from advisor.chart.outlines import outlines_of, run_to_obstacle
from advisor.rules.encounters import role_of
from advisor.rules.helm import HOLD_S, Orders, lapses_of
from advisor.rules.passing import wrong_passing_s
from advisor.scenario.solving import solve
from advisor.sea.approach import approach
from advisor.sea.geometry import Side, course_of, heading_of, turned
from advisor.sea.plane import Plane
from advisor.sea.trajectory import Trajectory
from advisor.sea.units import KNOT

MEETING_S, PASSAGE_S, OWN_SPEED_KN = 1200.0, 2640.0, 13.0
RELATIVE_COURSES_DEG = (0, 0, 180, 180, -45, -60, -90, -90, -120, -135, 45, 90, 135)
DOG_LEGS, SPARE = 4000, 1.02
UNECONOMIC = 0.08  # of one ship's way: she might then rightly slow down, which the baseline cannot do
SET_SIZE = 8


def draw_case(chance, name):
    """A scenario, and its chart."""
    plane, ahead = Plane(chance.uniform(-60, 60), chance.uniform(-179, 179)), heading_of(chance.uniform(0, 360))
    meeting, ships = ahead * OWN_SPEED_KN * KNOT * MEETING_S, []
    courses = chance.choice(RELATIVE_COURSES_DEG, chance.integers(1, 3), replace=False)
    for k, course_deg in enumerate([0, *dict.fromkeys(courses.tolist())]):
        speed_kn = OWN_SPEED_KN if k == 0 else round(chance.uniform(9, 16) if course_deg else chance.uniform(7, 9), 1)
        velocity = turned(ahead, course_deg) * speed_kn * KNOT
        start, end = (meeting + velocity * (time_s - MEETING_S) for time_s in (0, PASSAGE_S))
        motion = {"course_deg": round(plane.true_course(start, velocity), 2) % 360, "speed_kn": speed_kn}
        size = {"length_m": int(chance.choice([120, 160, 200]))}
        ships.append({"id": "ABC"[k], **place(plane, start), **motion, **size, "route": [place(plane, end)]})
    middle = ahead * complex(chance.uniform(4500, 6500), -chance.uniform(750, 1200))
    ring = middle + chance.uniform(480, 730, 9) * np.exp(2j * np.pi * np.arange(9) / 9)
    outline = [[each["lon"], each["lat"]] for each in (place(plane, point) for point in [*ring, ring[0]])]
    geometry = {"type": "Polygon", "coordinates": [outline]}
    island = {"type": "Feature", "properties": {"kind": "obstacle"}, "geometry": geometry}
    scenario = {"name": name, "chart": f"{name}.geojson", "ships": ships}
    return scenario, {"type": "FeatureCollection", "features": [island]}


def place(plane, point):
    lat, lon = plane.lat_lon(complex(point))
    return {"lat": round(lat, 7), "lon": round(lon, 7)}


def dog_legs(ship, sides, chance):
    """Random ways out to one side, parallel with her route, and on to her destination; the shortest first."""
    start, end = ship.route.points
    heading, drawn = heading_of(course_of(end - start)), []
    signs = [sign for sign, side in ((1, Side.STARBOARD), (-1, Side.PORT)) if sides & side]
    for _ in range(DOG_LEGS):
        out = start + heading * ship.speed * chance.uniform(190, MEETING_S)
        course = turned(heading, signs[chance.integers(len(signs))] * (15 + 45 * chance.random() ** 2))
        aside = out + course * ship.speed * (HOLD_S + 2) * math.exp(chance.uniform(0, 2))
        parallel = [aside + heading * chance.uniform(300, 5000)] if chance.random() < 0.6 else []
        drawn.append([start, out, aside, *parallel, end])
    drawn.sort(key=lambda points: np.abs(np.diff(points)).sum())
    return [Trajectory.at_speed(points, ship.speed) for points in drawn]


class Baseline:
    def __init__(self, scenario, chance):
        self.ships, self.land = scenario.situation().ships, outlines_of(scenario.waters)
        self.roles = {ship: {} for ship in self.ships}  # towards those that she must give way to
        for own, other in permutations(self.ships, 2):
            near = approach(own.track, own.domain, other.track, other.domain)
            if near.factor < 1 and (role := role_of(own, other, near.entry_s, scenario.waters)).gives_way:
                self.roles[own][other] = role
        self.choices = {ship: self.sailable(ship, chance) for ship in self.ships if self.roles[ship]}

    def sailable(self, ship, chance):
        roles = self.roles[ship].values()
        sides = Side.EITHER if any(role.turns == Side.EITHER for role in roles) else Side.STARBOARD
        to_starboard = any(role.must_alter_to_starboard for role in roles)
        orders = Orders(float(ship.turn_radius_m), 180.0, 15.0, 60.0, int(sides), to_starboard)
        sailed = ((way, ship.sail(way)) for way in dog_legs(ship, sides, chance))
        afloat = ((way, track) for way, track in sailed if run_to_obstacle(self.land, track.points) == math.inf)
        return [(way, track) for way, track in afloat if not lapses_of(way, track, ship.route, orders).any()]

    def plan(self):
        """Each ship's trajectory and track, or None."""
        if any(run_to_obstacle(self.land, ship.track.points) < math.inf for ship in self.ships):
            return None
        plans = filter(None, map(self.in_order, permutations(self.choices)))
        return min(plans, key=lambda plan: sum(way_losses(plan)), default=None)

    def in_order(self, order):
        plan = {ship: (ship.route, ship.track) for ship in self.ships if ship not in order}
        for ship in order:
            clean = (each for each in self.choices[ship] if all(self.clear(ship, each[1], o, plan[o][1]) for o in plan))
            if not (found := next(clean, None)):
                return None
            plan[ship] = found
        return plan

    def clear(self, first, first_track, second, second_track):
        for own, track, other, hers in (
            (first, first_track, second, second_track),
            (second, second_track, first, first_track),
        ):
            near, role = approach(track, own.domain, hers, other.domain, SPARE), self.roles[own].get(other)
            if near.factor < SPARE or (role and wrong_passing_s(role.passing, track, hers, near) is not None):
                return False
        return True


def way_losses(plan):
    return [max(0.0, track.length_m / ship.track.length_m - 1) for ship, (_, track) in plan.items()]


def as_json(name, plan, plane):
    def waypoints(way):
        return [place(plane, point) | {"speed_kn": round(way.speeds[0] / KNOT, 2)} for point in way.points]

    ships = [{"id": ship.id, "waypoints": waypoints(way)} for ship, (way, _) in plan.items()]
    return {"name": name, "acceptable": True, "planning_time_s": 0, "ships": sorted(ships, key=lambda ship: ship["id"])}


def solvable_case(folder, name, chance):
    """Draw until the baseline solves one, and write it. Gives the scenario and the baseline's mean way loss."""
    while True:
        for ending, content in zip((".json", ".geojson"), draw_case(chance, name), strict=True):
            (folder / name).with_suffix(ending).write_text(json.dumps(content))
        scenario = advisor.read_scenario(folder / f"{name}.json")
        if (plan := Baseline(scenario, chance).plan()) and 0 < max(way_losses(plan)) < UNECONOMIC:
            with (folder / "baseline.jsonl").open("a") as book:
                print(json.dumps(as_json(name, plan, scenario.waters.plane)), file=book)
            return scenario, statistics.mean(way_losses(plan))


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--to", type=Path, help="a new folder to keep the cases in")
    given, rows = parser.parse_args(), []
    chance = np.random.default_rng(given.seed)
    with TemporaryDirectory() as scratch:
        folder = given.to or Path(scratch, "islands")
        folder.mkdir(parents=True)
        for number in range(1, given.cases + 1):
            scenario, baseline = solvable_case(folder, f"{number:03}", chance)
            plan, _ = solve(scenario, 0, None, True)
            if plan.acceptable and not any(passage.trajectory.slows for passage in plan.passages.values()):
                rows.append((statistics.mean(passage.way_loss for passage in plan.passages.values()), baseline))
    losses = np.array(rows)
    ours, theirs = losses.mean(axis=0)
    sets = losses[: len(losses) // SET_SIZE * SET_SIZE].reshape(-1, SET_SIZE, 2).mean(axis=1)
    print(f"Clean, with no slowing: {len(rows)} of {given.cases}. Way lost: {ours:.3%}, baseline {theirs:.3%}.")
    print(
        f"We lose less in {np.less(*losses.T).sum()} cases, and in {np.less(*sets.T).sum()} of {len(sets)} sets of 8."
    )


if __name__ == "__main__":
    main()
