"""Make fresh cases from sets of scenarios, to show that the planner is not tuned to the given ones.

Each set gives two folders. In SET each scenario is moved and turned with its chart and its baseline plan, which
therefore still holds. In SET-perturbed, which has no baseline, the ships are also shuffled, shifted and sped or slowed.
A third of the scenarios land across the date line, and half of them south of the equator.

Example: python benchmarks/fresh_cases.py CASES/*/ --to fresh --seed 1
"""

import argparse
import json
import random
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry import mapping, shape

from advisor.sea.geometry import course_of, heading_of, turned
from advisor.sea.plane import Plane

ALONG_M, ASIDE_M, SPEED_SHARE = 150, 40, 0.04  # the most that a ship is perturbed by


@dataclass(frozen=True)
class Move:
    """From the plane about one place to the plane about another, turned."""

    old: Plane
    new: Plane
    turn: complex

    def place(self, place):
        lat, lon = self.new.lat_lon(self.turn * self.old.point(place["lat"], place["lon"]))
        return place | {"lat": round(lat, 7), "lon": round(lon, 7)}

    def course(self, lat, lon, course_deg):
        point, heading = self.old.point(lat, lon), self.old.heading(lat, lon, course_deg)
        return round(self.new.true_course(self.turn * point, self.turn * heading), 2) % 360

    def ship(self, ship):
        """Of a scenario or of a plan."""
        moved = self.place(ship) if "lat" in ship else dict(ship)
        if "course_deg" in ship:
            moved["course_deg"] = self.course(ship["lat"], ship["lon"], ship["course_deg"])
        if "destination" in ship:
            moved["destination"] = self.place(ship["destination"])
        return moved | {
            key: [self.place(place) for place in ship[key]] for key in ("route", "waypoints") if key in ship
        }

    def features(self, feature):
        """One for each side of the date line, as GeoJSON asks."""
        geometry, properties = shape(feature["geometry"]), dict(feature["properties"])
        if "direction_deg" in properties:
            middle = geometry.centroid
            properties["direction_deg"] = self.course(middle.y, middle.x, properties["direction_deg"])
        moved = shapely.make_valid(shapely.transform(geometry, self._unbroken))
        for shift in (-360, 0, 360):
            piece = translate(moved, shift).intersection(shapely.box(-180, -90, 180, 90))
            if not piece.is_empty:
                yield {"type": "Feature", "properties": properties, "geometry": mapping(piece)}

    def _unbroken(self, places):
        lats, lons = self.new.lats_lons(self.turn * self.old.points(places[:, 1], places[:, 0]))
        return np.stack([(lons - self.new.lon + 180) % 360 - 180 + self.new.lon, lats], axis=1)


def random_move(first_ship, chance):
    lon = (
        chance.choice([-1, 1]) * (180 - chance.uniform(0, 0.02))
        if chance.random() < 1 / 3
        else chance.uniform(-180, 180)
    )
    old, new = Plane(first_ship["lat"], first_ship["lon"]), Plane(chance.uniform(-70, 70), lon)
    return Move(old, new, turned(1, chance.uniform(0, 360)))


def perturbed(ship, chance):
    shift = heading_of(ship["course_deg"]) * complex(
        chance.uniform(-ALONG_M, ALONG_M), chance.uniform(-ASIDE_M, ASIDE_M)
    )
    lat, lon = Plane(ship["lat"], ship["lon"]).lat_lon(shift)
    speed_kn = round(ship["speed_kn"] * (1 + chance.uniform(-SPEED_SHARE, SPEED_SHARE)), 2)
    ship = ship | {"lat": round(lat, 7), "lon": round(lon, 7), "speed_kn": speed_kn}
    if ship.get("route"):
        first = ship["route"][0]
        ship["course_deg"] = round(course_of(Plane(lat, lon).point(first["lat"], first["lon"])), 2) % 360
    return ship


def write_fresh(file, folder, chance, perturb):
    """Writes the scenario and its chart, and gives the move."""
    scenario = json.loads(file.read_text())
    move, ships = random_move(scenario["ships"][0], chance), scenario["ships"]
    if perturb:
        ships = [perturbed(ship, chance) for ship in chance.sample(ships, len(ships))]
    scenario["ships"] = [move.ship(ship) for ship in ships]
    if "chart" in scenario:
        chart = json.loads((file.parent / scenario["chart"]).read_text())
        chart["features"] = [piece for feature in chart["features"] for piece in move.features(feature)]
        scenario["chart"] = f"{file.stem}.geojson"
        (folder / scenario["chart"]).write_text(json.dumps(chart))
    (folder / file.name).write_text(json.dumps(scenario))
    return move


def write_set(given, folder, chance, perturb):
    folder.mkdir(parents=True, exist_ok=True)
    moves = {file.stem: write_fresh(file, folder, chance, perturb) for file in sorted(given.glob("*.json"))}
    book = given / "baseline.jsonl"
    if book.exists() and not perturb:
        plans = map(json.loads, book.read_text().splitlines())
        moved = (plan | {"ships": [moves[plan["name"]].ship(ship) for ship in plan["ships"]]} for plan in plans)
        (folder / book.name).write_text("".join(json.dumps(plan) + "\n" for plan in moved))
    print(f"{folder}: {len(moves)} scenarios")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sets", nargs="+", type=Path, help="folders of scenarios")
    parser.add_argument("--to", type=Path, required=True, help="where to write the fresh sets")
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    for given in arguments.sets:
        if (arguments.to / given.name).resolve() == given.resolve():
            parser.error(f"--to would write over {given}")
        for name, perturb in ((given.name, False), (f"{given.name}-perturbed", True)):
            write_set(given, arguments.to / name, random.Random(f"{arguments.seed} {name}"), perturb)


if __name__ == "__main__":
    main()
