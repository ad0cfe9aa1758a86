"""Sail meetings in closed loop, with advice and with none, among ships that are slow, late, or do not listen.

Each meeting is made up from its seed in a bundled chart (see meetings.py), unless folders of scenarios are given.
Hulls are slow, a current of up to 1.5 kn sets them, a tenth of the reports are lost, and listeners are up to 90 s late.
Every run that goes wrong is named, with the `simulate` flags that sail it again.

Example: python benchmarks/closed_loop.py --seeds 0 30 --jobs 2
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from pathlib import Path
from random import Random
from statistics import fmean

from meetings import meeting

from advisor.scenario.reading import read_scenario
from advisor.service.logs import start_logging
from advisor.simulation.closed_loop import Conditions, run_closed_loop
from advisor.simulation.outcome import Outcome

# How many of the ships listen, and who the rest are.
FLEETS = {
    "all-listen": (lambda count: count, "ignoring"),
    "among-deaf": (lambda count: 1, "ignoring"),
    "half-seamen": (lambda count: (count + 1) // 2, "seamen"),
    "among-seamen": (lambda count: 1, "seamen"),
}
STRONGEST_CURRENT_KN, HELM_DELAY_S = 1.5, 90.0
WORSE_BY = 0.1  # advice makes a run worse if a listener's domain is entered, and by this much more than without


def conditions_of(fleet, ids, seed):
    chance, (listeners, others) = Random(f"crews {seed}"), FLEETS[fleet]
    current_kn, rest = round(chance.uniform(0, STRONGEST_CURRENT_KN), 1), chance.sample(ids, len(ids))
    crews = {others: frozenset(rest[listeners(len(ids)) :])}
    return Conditions(helm_delay_s=HELM_DELAY_S, seed=seed, current_kn=current_kn, slow_hulls=True, **crews)


def sail(fleet, path, seed):
    """The flags of the run, and its outcomes with advice and with none."""
    start_logging("warning")
    scenario = read_scenario(path or meeting(seed))
    conditions = conditions_of(fleet, [ship.id for ship in scenario.file.ships], seed)
    unheard = replace(conditions, advised=False, lost_share=1)  # the ships sail as with --no-advice, and far quicker
    runs = (run_closed_loop(scenario, each) for each in (conditions, unheard))
    flags = [f"--seed {seed} --slow-hulls --helm-delay {HELM_DELAY_S:g} --current {conditions.current_kn}"]
    flags += [f"--ignore {name}" for name in sorted(conditions.ignoring)]
    flags += [f"--seaman {name}" for name in sorted(conditions.seamen)]
    return " ".join(flags), *(Outcome.of(run, listeners_only=True) for run in runs)


def factor(outcome):
    return 9.0 if outcome.least_approach_factor is None else outcome.least_approach_factor


def is_worse(advised, unadvised):
    return factor(advised) < min(1, factor(unadvised) - WORSE_BY)


def troubles(advised, unadvised):
    found = ["CONTACT"] * advised.collision + ["made worse"] * is_worse(advised, unadvised)
    if factor(advised) < 1:
        found.append(f"{' and '.join(advised.closest)} at {factor(advised)}, {factor(unadvised)} with no advice")
    for ship in advised.ships:
        found += [f"{ship.id} called not complying"] * ship.called_not_complying
        if ship.crew == "listener":
            found += [f"{ship.id} countermanded"] * bool(ship.reversals)
            found += [f"{ship.id} {words}" for words in ship.violations]
    return found


def summary(name, pairs):
    advised, unadvised = zip(*pairs, strict=True)
    ships = [ship for outcome in advised for ship in outcome.ships]
    listeners = [ship for ship in ships if ship.crew == "listener"]

    def both(count):
        return f"{sum(map(count, advised))} ({sum(map(count, unadvised))} with no advice)"

    return (
        f"{name}: {len(pairs)} runs; no domain entered {both(lambda each: factor(each) >= 1)};"
        f" contacts {both(lambda each: each.collision)}; made worse {sum(is_worse(*pair) for pair in pairs)}."
        f" Of {len(listeners)} listeners: called not complying {sum(ship.called_not_complying for ship in listeners)},"
        f" led into a violation {sum(bool(ship.violations) for ship in listeners)},"
        f" reversals {sum(ship.reversals for ship in listeners)},"
        f" way lost {fmean([ship.way_loss for ship in listeners] or [0]):.1%}."
        f" Others called not complying {sum(ship.called_not_complying for ship in ships if ship not in listeners)}."
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folders", nargs="*", type=Path, help="of scenarios, each sailed once for each seed")
    parser.add_argument("--seeds", type=int, nargs=2, default=(0, 10), metavar=("FIRST", "END"))
    parser.add_argument("--fleets", nargs="+", choices=FLEETS, default=list(FLEETS))
    parser.add_argument("--jobs", type=int, default=1, help="processes to sail in")
    asked = parser.parse_args()
    paths = [path for folder in asked.folders for path in sorted(folder.glob("*.json"))] if asked.folders else [None]
    if not (cases := [(path, seed) for path in paths for seed in range(*asked.seeds)]):
        parser.error("there is nothing to sail: no scenario in those folders, or no seed in that range")
    everything = []
    with ProcessPoolExecutor(asked.jobs) as pool:
        for fleet in asked.fleets:
            for flags, *pair in pool.map(sail, [fleet] * len(cases), *zip(*cases, strict=True)):
                everything.append(pair)
                if found := troubles(*pair):
                    print(f"  {pair[0].name} {flags}: {'; '.join(found)}", flush=True)
            print(summary(fleet, everything[-len(cases) :]), flush=True)
    print(summary("all", everything))


if __name__ == "__main__":
    main()
