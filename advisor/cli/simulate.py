"""`tss-advisor simulate`: each scenario in closed loop."""

from pathlib import Path
from typing import Annotated

import typer

from advisor.cli.output import JsonFlag, for_a_person, print_json, print_lines, tell
from advisor.cli.progress import progress
from advisor.export.plan_plot import MOST_PANELS
from advisor.export.sailed_plot import plot_sailed
from advisor.files.errors import InputError
from advisor.scenario.reading import read_scenarios
from advisor.scenario.scenario import Scenario
from advisor.simulation.closed_loop import Conditions, run_closed_loop
from advisor.simulation.outcome import Outcome
from advisor.simulation.story import as_sailed, story_of

LONGEST_HELM_DELAY_S = 3600


def simulate(
    files: Annotated[list[Path], typer.Argument(metavar="SCENARIO", help="The same files as `plan` takes.")],
    seed: Annotated[int, typer.Option(min=0, max=2**32 - 1, metavar="N", help="The same seed gives the same run.")] = 0,
    lost: Annotated[
        float, typer.Option(metavar="SHARE", help="The share of AIS sentences that are lost.")
    ] = Conditions.lost_share,
    helm_delay: Annotated[
        float, typer.Option(metavar="S", help="Each ship acts on advice late, by her own time up to this.")
    ] = Conditions.helm_delay_s,
    ignore: Annotated[
        list[str] | None, typer.Option(metavar="ID", help="This ship ignores advice. May be repeated.")
    ] = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw what was sailed, as PNG, SVG or PDF.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Sail each scenario in closed loop: the ships send AIS, hear the advice and steer by it.

    Example: tss-advisor simulate crossing --plot sailed.png
    """
    if not 0 <= lost <= 1:
        raise InputError(f"--lost: should be a share from 0 to 1, not {lost}")
    if not 0 <= helm_delay <= LONGEST_HELM_DELAY_S:
        raise InputError(f"--helm-delay: should be from 0 to {LONGEST_HELM_DELAY_S} seconds, not {helm_delay}")
    if plot and len(files) > MOST_PANELS:
        raise InputError(f"--plot: draws at most {MOST_PANELS} scenarios, not {len(files)}")
    scenarios, conditions = read_scenarios(files), Conditions(lost, helm_delay, frozenset(ignore or ()), seed)
    _check_ids(conditions.ignoring, scenarios)
    for doubt in dict.fromkeys(doubt for scenario in scenarios for doubt in scenario.doubts):
        tell(f"warning: {doubt}")
    sailed = []
    for done, scenario in enumerate(scenarios):
        with progress(f"Sailing {scenario.name}", done, len(scenarios)):
            run = run_closed_loop(scenario, conditions)
            outcome = Outcome.of(run)
        if for_a_person(as_json):
            print_lines(*story_of(run, outcome))
        else:
            print_json(outcome.model_dump())
        if plot:
            sailed.append(as_sailed(run))
    if plot:
        plot_sailed(sailed, plot)


def _check_ids(ids: frozenset[str], scenarios: list[Scenario]) -> None:
    known = dict.fromkeys(ship.id for scenario in scenarios for ship in scenario.file.ships)
    if unknown := sorted(ids - known.keys()):
        raise InputError(f"--ignore: no ship has the id {unknown[0]!r}. The ids are {', '.join(list(known)[:20])}")
