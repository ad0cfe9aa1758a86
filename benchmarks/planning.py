"""How long a plan takes, what it costs the ships, and the memory used: compiled code warm, on one core.

With --ablation, the same scenarios are planned again without each family of operators in turn.
Times are CPU seconds, from the scenario as read to the plan.

Example: python benchmarks/planning.py CASES/*/
"""

import argparse
import os
import resource
import statistics
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import advisor
from advisor.planning.planner import plan
from advisor.planning.situation import Family
from advisor.scenario.solving import warm_up

FEW_SHIPS = range(2, 7)
HEADING = "| plans | acceptable | median s | most s | way loss | time loss |\n|---" + "|--:" * 6 + "|"


class Run(NamedTuple):
    folder: str
    name: str
    ships: int
    seconds: float
    acceptable: bool
    way_loss: float
    time_loss: float


def run(file, seed, left_out):
    scenario = advisor.read_scenario(file)
    began = time.process_time()
    situation = scenario.situation()
    found = plan(replace(situation, settings=replace(situation.settings, left_out=left_out)), scenario.waters, seed)
    seconds = time.process_time() - began
    advised = [passage for passage in found.passages.values() if passage.ship.takes_advice]
    losses = mean([passage.way_loss for passage in advised]), mean([passage.time_loss for passage in advised])
    return Run(file.parent.name, file.stem, len(situation.ships), seconds, found.acceptable, *losses)


def mean(values):
    return statistics.mean(values) if values else 0.0


def show(title, runs, compared=None):
    """The losses are means over the acceptable plans, or over those `compared`."""
    if not runs:
        return
    seconds = [run.seconds for run in runs]
    compared = [run for run in runs if run.acceptable] if compared is None else compared
    counts = f"{len(runs)} | {sum(run.acceptable for run in runs)}"
    losses = f"{mean([run.way_loss for run in compared]):.2%} | {mean([run.time_loss for run in compared]):.2%}"
    print(f"| {title} | {counts} | {statistics.median(seconds):.3f} | {max(seconds):.2f} | {losses} |", flush=True)


def show_sets(runs):
    print(f"| set {HEADING}")
    for folder in dict.fromkeys(run.folder for run in runs):
        show(folder, [run for run in runs if run.folder == folder])
    show("2 to 6 ships", [run for run in runs if run.ships in FEW_SHIPS])
    slowest = sorted(runs, key=lambda run: -run.seconds)[:5]
    print("\nSlowest:", ", ".join(f"{run.folder}/{run.name} {run.seconds:.2f} s" for run in slowest))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(f"Peak memory: {peak / 1e6:.0f} MB (more in a run that has to compile)", flush=True)


def show_ablation(whole, jobs):
    families = {str(family): {family} for family in Family}
    # The computed dog-legs and the local search hide what the operators do, so these are also tried without both.
    unaided = {Family.DOG_LEGS, Family.LOCAL_SEARCH}
    families |= {"both of the last": unaided}
    families |= {f"both, and {family}": {family, *unaided} for family in Family if family not in unaided}
    trials = {"nothing": whole} | {name: [run(*job, frozenset(out)) for job in jobs] for name, out in families.items()}
    always = [k for k in range(len(jobs)) if all(runs[k].acceptable for runs in trials.values())]
    print(f"\nLosses are over the {len(always)} plans that are acceptable in every row.\n\n| left out {HEADING}")
    for name, runs in trials.items():
        show(name, runs, [runs[k] for k in always])


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="+", type=Path, help="folders of scenarios, or single scenarios")
    parser.add_argument("--seeds", type=int, default=1, help="plan each scenario with this many seeds, from 0")
    parser.add_argument("--ablation", action="store_true", help="takes some twenty times as long")
    arguments = parser.parse_args()
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    files = [
        file for place in arguments.cases for file in (sorted(place.glob("*.json")) if place.is_dir() else [place])
    ]
    jobs = [(file, seed) for file in files for seed in range(arguments.seeds)]
    if not jobs:
        parser.error("there is no scenario to plan")
    warm_up()
    runs = [run(*job, frozenset()) for job in jobs]
    show_sets(runs)
    if arguments.ablation:
        show_ablation(runs, jobs)


if __name__ == "__main__":
    main()
