"""`tss-advisor simulate`: each scenario in closed loop."""

from itertools import combinations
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
from advisor.service.logs import start_logging
from advisor.simulation.closed_loop import Conditions, run_closed_loop
from advisor.simulation.outcome import Outcome
from advisor.simulation.story import as_sailed, story_of
from advisor.simulation.unreliable import Failing

LONGEST_HELM_DELAY_S = 3600
STRONGEST_CURRENT_KN = 6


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
        list[str] | None, typer.Option(metavar="ID", help="This ship holds her route, deaf to advice. May be repeated.")
    ] = None,
    seaman: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID", help="This ship hears no advice, and keeps the COLREGS by herself. May be repeated."
        ),
    ] = None,
    unreliable: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID[=HOW]",
            help=f"This ship answers, and then fails: {', '.join(Failing)}. Or one is drawn. May be repeated.",
        ),
    ] = None,
    compass: Annotated[
        float, typer.Option(metavar="SHARE", help="The share of advised ships that steer by compass, and are set.")
    ] = Conditions.compass_share,
    no_replies: Annotated[bool, typer.Option("--no-replies", help="Ships follow advice without answering.")] = False,
    slow_hulls: Annotated[
        bool, typer.Option("--slow-hulls", help="Ships turn and lose way as laden tankers do.")
    ] = False,
    current: Annotated[float, typer.Option(metavar="KN", help="The rate of a steady current.")] = 0.0,
    current_towards: Annotated[
        float | None, typer.Option(metavar="DEG", help="Its set. Default: drawn from the seed.")
    ] = None,
    no_advice: Annotated[bool, typer.Option("--no-advice", help="Sail the same run with no advice.")] = False,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="Draw what was sailed, as PNG, SVG or PDF.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Sail each scenario in closed loop: the ships send AIS, hear the advice and steer by it.

    Example: tss-advisor simulate crossing --plot sailed.png
    """
    for flag, value, most, wanted in (
        ("--lost", lost, 1, "a share from 0 to 1"),
        ("--compass", compass, 1, "a share from 0 to 1"),
        ("--helm-delay", helm_delay, LONGEST_HELM_DELAY_S, f"from 0 to {LONGEST_HELM_DELAY_S} seconds"),
        ("--current", current, STRONGEST_CURRENT_KN, f"from 0 to {STRONGEST_CURRENT_KN} knots"),
        ("--current-towards", current_towards or 0, 360, "from 0 to 360 degrees"),
    ):
        if not 0 <= value <= most:
            raise InputError(f"{flag}: should be {wanted}, not {value}")
    if plot and len(files) > MOST_PANELS:
        raise InputError(f"--plot: draws at most {MOST_PANELS} scenarios, not {len(files)}")
    conditions = Conditions(
        lost_share=lost,
        helm_delay_s=helm_delay,
        ignoring=frozenset(ignore or ()),
        seed=seed,
        seamen=frozenset(seaman or ()),
        current_kn=current,
        current_towards_deg=current_towards,
        slow_hulls=slow_hulls,
        compass_share=compass,
        replies=not no_replies,
        unreliable=dict(map(_ship_and_failing, unreliable or ())),
        advised=not no_advice,
    )
    scenarios = read_scenarios(files)
    crews = {
        "--ignore": conditions.ignoring,
        "--seaman": conditions.seamen,
        "--unreliable": frozenset(conditions.unreliable),
    }
    for flag, ids in crews.items():
        _check_ids(flag, ids, scenarios)
    for first, second in combinations(crews, 2):
        if both := sorted(crews[first] & crews[second]):
            raise InputError(f"{second}: {both[0]!r} is given to {first} as well, and can have only one crew")
    start_logging("warning")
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


def _ship_and_failing(given: str) -> tuple[str, Failing | None]:
    ship, _, how = given.rpartition("=") if "=" in given else (given, "", "")
    if how and how not in list(Failing):
        raise InputError(f"--unreliable: {how!r} should be one of {', '.join(Failing)}")
    return ship, Failing(how) if how else None


def _check_ids(flag: str, ids: frozenset[str], scenarios: list[Scenario]) -> None:
    known = dict.fromkeys(ship.id for scenario in scenarios for ship in scenario.file.ships)
    if unknown := sorted(ids - known.keys()):
        raise InputError(f"{flag}: no ship has the id {unknown[0]!r}. The ids are {', '.join(list(known)[:20])}")
