"""Deal the ships of a set of scenarios into new meetings, to try the advice on cases that it was not made on.

Each ship keeps her route, and takes another's speed and length. Every ship meets at least one other, none sooner than
in the given set, and a scenario is kept only if the planner can solve it.

Example: python benchmarks/mixed_cases.py CASES/lanes --to mixed --count 100 --seed 1
"""

import argparse
import json
import random
from collections import defaultdict
from itertools import combinations, cycle
from pathlib import Path

from advisor.advice.forecast import passing

from advisor.planning.planner import plan
from advisor.scenario.reading import read_scenario

SIZES = range(2, 7)
DEAF_SHARE = 0.4  # of the scenarios have one ship that takes no advice
DRAWS = 200


def entries_s(scenario: dict) -> list[float]:
    """When each pair that meets on its routes first enters a domain."""
    ships = read_scenario(scenario).situation().ships
    return [near.entry_s for a, b in combinations(ships, 2) if (near := passing(a, b)).factor < 1]


def deal(pool: list[dict], size: int, soonest_s: float, chance: random.Random) -> list[dict]:
    """Fewer than `size` if no more ships were found that meet these."""
    ships, meetings = [], 0
    for _ in range(DRAWS):
        borrowed = {name: chance.choice(pool)[name] for name in ("speed_kn", "length_m")}
        ship = chance.choice(pool) | borrowed | {"id": chr(ord("A") + len(ships)), "cooperative": True}
        entries = entries_s({"ships": [*ships, ship]})
        if not ships or (len(entries) > meetings and min(entries) >= soonest_s):
            ships, meetings = [*ships, ship], len(entries)
        if len(ships) == size:
            break
    chance.choice(ships)["cooperative"] = chance.random() >= DEAF_SHARE
    return ships


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("given", type=Path, help="a folder of scenarios that name a chart file")
    parser.add_argument("--to", type=Path, required=True)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    scenarios, pools = [json.loads(file.read_text()) for file in sorted(asked.given.glob("*.json"))], defaultdict(list)
    for scenario in scenarios:
        scenario["chart"] = str((asked.given / scenario["chart"]).resolve())
        pools[scenario["chart"]] += scenario["ships"]
    soonest_s, chance = min(min(entries_s(each)) for each in scenarios), random.Random(asked.seed)
    asked.to.mkdir(parents=True, exist_ok=True)
    for number, size in zip(range(1, asked.count + 1), cycle(SIZES)):
        while True:
            chart = chance.choice(scenarios)["chart"]
            dealt = {"name": f"{number:03d}-{size}-ships", "chart": chart}
            dealt["ships"] = deal(pools[chart], size, soonest_s, chance)
            scenario = read_scenario(dealt)
            if len(dealt["ships"]) == size and plan(scenario.situation(), scenario.waters).acceptable:
                break
        (asked.to / f"{dealt['name']}.json").write_text(json.dumps(dealt))


if __name__ == "__main__":
    main()
