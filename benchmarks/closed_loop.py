"""Sail sets of scenarios in closed loop, with every ship complying or with one give-way ship ignoring the advice.

python benchmarks/closed_loop.py CASES/lanes CASES/imazu-all-ships CASES/speed-reduction [--ignore-one] [--seeds 3]
"""

import argparse
from collections import Counter
from pathlib import Path
from statistics import fmean, median

from advisor.advice.forecast import passing

from advisor.messages.published import Action, AdvisoryMessage
from advisor.planning.planner import plan
from advisor.scenario.reading import read_scenario
from advisor.scenario.scenario import Scenario
from advisor.simulation.closed_loop import Conditions, Run, run_closed_loop
from advisor.simulation.outcome import Outcome


def manoeuvre_revisions(run: Run) -> list[int]:
    """Advice to stand on is left out: it is seldom revised, and would flatter the median."""
    advisories = [message for message in run.messages if isinstance(message, AdvisoryMessage)]
    manoeuvres = {advisory.id for advisory in advisories if advisory.action is not Action.STAND_ON}
    return list({advisory.id: advisory.revision - 1 for advisory in advisories if advisory.id in manoeuvres}.values())


def first_to_give_way(scenario: Scenario) -> frozenset[str]:
    """The first ship that manoeuvres in the scenario's own plan.

    One whose route fouls a ship that takes no advice is passed over: no advice can part two ships that both ignore it.
    """
    passages = plan(scenario.situation(), scenario.waters).passages.values()
    deaf = [passage.ship for passage in passages if not passage.ship.takes_advice]
    giving_way = [passage.ship for passage in passages if passage.manoeuvres]
    return frozenset([ship.id for ship in giving_way if all(passing(ship, other).factor >= 1 for other in deaf)][:1])


def sail(path: Path, seed: int, ignore_one: bool) -> tuple[Outcome, list[int]]:
    scenario = read_scenario(path)
    ignoring = first_to_give_way(scenario) if ignore_one else frozenset()
    run = run_closed_loop(scenario, Conditions(seed=seed, ignoring=ignoring))
    outcome = Outcome.of(run)
    if (outcome.least_approach_factor or 1) < 1 or outcome.collision:
        who = f", {' '.join(ignoring)} ignoring" if ignoring else ""
        print(
            f"  {path.parent.name}/{path.stem}, seed {seed}{who}: {outcome.least_approach_factor} {outcome.closest}",
            flush=True,
        )
    return outcome, manoeuvre_revisions(run)


def report(name: str, results: list[tuple[Outcome, list[int]]]) -> None:
    outcomes, revisions = [outcome for outcome, _ in results], [count for _, counts in results for count in counts]
    factors = [outcome.least_approach_factor for outcome in outcomes if outcome.least_approach_factor is not None]
    spread = ", ".join(f"{count} x {times}" for times, count in sorted(Counter(revisions).items()))
    print(
        f"{name}: {sum(factor >= 1 for factor in factors)} of {len(factors)} runs enter no domain;"
        f" approach factor least {min(factors):.2f}, median {median(factors):.2f};"
        f" least distance {min(outcome.least_distance_m or 0 for outcome in outcomes):.0f} m;"
        f" {sum(outcome.collision for outcome in outcomes)} collisions;"
        f" way loss {fmean(outcome.way_loss for outcome in outcomes):.2%};"
        f" time loss {fmean(outcome.time_loss for outcome in outcomes):.2%};"
        f" revisions of a manoeuvre: median {median(revisions or [0]):g} ({spread})",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="+", type=Path, help="each holds one set of scenarios")
    parser.add_argument("--ignore-one", action="store_true", help="one give-way ship of each scenario ignores advice")
    parser.add_argument("--seeds", type=int, default=1, help="runs of each scenario")
    parser.add_argument("--first-seed", type=int, default=0)
    asked = parser.parse_args()
    seeds, everything = range(asked.first_seed, asked.first_seed + asked.seeds), []
    for folder in asked.folders:
        results = [sail(path, seed, asked.ignore_one) for path in sorted(folder.glob("*.json")) for seed in seeds]
        report(folder.name, results)
        everything += results
    report("all", everything)


if __name__ == "__main__":
    main()
