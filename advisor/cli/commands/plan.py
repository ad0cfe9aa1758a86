"""The command `tss-advisor plan`, which plans each scenario and prints, draws or exports the result."""

from pathlib import Path
from typing import Annotated

import typer

from advisor.cli.output import JsonFlag, for_a_person, print_json, print_lines, tell
from advisor.cli.progress import progress
from advisor.export.plan_plot import MOST_PANELS, plot_plans
from advisor.export.plan_routes import RouteFolder
from advisor.export.plan_words import describe
from advisor.files.errors import InputError
from advisor.scenario.reading import read_scenarios
from advisor.scenario.solving import solve, warm_up
from advisor.sea.compiled import cache_trouble

NOT_ACCEPTABLE = 1  # the exit status


def plan(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="SCENARIO", help="JSON files, ours or DNV's maritime-schema, or bundled examples."),
    ],
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same plan.")] = 0,
    time_limit: Annotated[
        float | None, typer.Option(metavar="S", help="Give the best plan found in this many seconds a scenario.")
    ] = None,
    no_speed_reduction: Annotated[bool, typer.Option("--no-speed-reduction", help="Alter course only.")] = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the plans, as PNG, SVG or PDF.")] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Write each advised ship's route as RTZ, GPX and GeoJSON.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Plan safe trajectories for all the ships of each scenario. Exits with 1 if a plan is not acceptable.

    Example: tss-advisor plan crossing --plot crossing.png
    """
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"--time-limit: should be 0 seconds or more, not {time_limit}")
    if plot and len(files) > MOST_PANELS:
        raise InputError(f"--plot: draws at most {MOST_PANELS} scenarios, not {len(files)}")
    scenarios = read_scenarios(files)
    for doubt in dict.fromkeys(doubt for scenario in scenarios for doubt in scenario.doubts):
        tell(f"warning: {doubt}")
    if trouble := cache_trouble():
        tell(f"warning: {trouble}")
    with progress("Loading the planner (the first run compiles it)", 0, len(scenarios)):
        warm_up()
    folder, plans = RouteFolder(export) if export else None, []
    for done, scenario in enumerate(scenarios):
        with progress(f"Planning {scenario.name}", done, len(scenarios)):
            found, result = solve(scenario, seed, time_limit, not no_speed_reduction)
        plans.append((scenario, found))
        if for_a_person(as_json):
            print_lines(*describe(scenario, result))
        else:
            print_json(result.model_dump())
        if folder:
            folder.write(found, result)
    if plot:
        plot_plans(plans, plot)
    if not all(found.acceptable for _, found in plans):
        raise typer.Exit(NOT_ACCEPTABLE)
