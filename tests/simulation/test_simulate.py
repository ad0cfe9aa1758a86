import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from advisor.cli.main import build_app
from advisor.files.errors import InputError
from advisor.scenario.reading import read_scenario
from advisor.simulation.closed_loop import Conditions, run_closed_loop
from advisor.simulation.outcome import Outcome
from advisor.simulation.story import story_of
from advisor.simulation.unreliable import Failing
from tests.programs import tss_advisor

CROSSING_FILE = Path(__file__).parents[2] / "config/scenarios/crossing.json"
NORTH = {"id": "A", "lat": 54.96, "lon": 3.0, "course_deg": 0, "speed_kn": 12, "length_m": 120}
WEST = {"id": "B", "lat": 55.0, "lon": 3.0696, "course_deg": 270, "speed_kn": 12, "length_m": 120}
CROSSING = {
    "name": "crossing",
    "ships": [NORTH | {"route": [{"lat": 55.03, "lon": 3.0}]}, WEST | {"route": [{"lat": 55.0, "lon": 2.95}]}],
}


def outcome(scenario=CROSSING, **conditions):
    return Outcome.of(run_closed_loop(read_scenario(scenario), Conditions(**conditions)))


def test_ships_that_follow_the_advice_late_and_are_heard_badly_keep_their_domains():
    result = outcome()
    assert result.least_approach_factor >= 1
    assert (result.encounters, result.advisories, result.manoeuvres, result.revisions) == (1, 2, 1, 0)
    give_way, stand_on = result.ships
    assert 0.001 < give_way.way_loss < 0.13
    assert stand_on.way_loss < 0.002
    assert [each.replies for each in result.ships] == [1, 1]


def test_slow_hulls_in_a_current_are_kept_apart_and_collide_with_no_advice():
    sea = {"slow_hulls": True, "current_kn": 1.5, "compass_share": 1}
    advised, unadvised = outcome(**sea), outcome(**sea, advised=False)
    assert advised.least_approach_factor >= 1
    assert not any(each.called_not_complying or each.reversals for each in advised.ships)
    assert (unadvised.collision, unadvised.encounters, unadvised.advisories, unadvised.way_loss) == (True, 1, 0, 0)


def test_a_seaman_keeps_clear_with_no_advice_and_never_replies():
    result = outcome(seamen=frozenset("A"), advised=False)
    assert result.least_distance_m > 400
    assert [(each.crew, each.replies) for each in result.ships] == [("seaman", 0), ("listener", 0)]


def test_the_stand_on_ship_keeps_clear_of_one_that_ignores_the_advice():
    result = outcome(ignoring=frozenset("A"))
    assert result.least_approach_factor > 0.9
    assert result.ships[0].way_loss < 0.002
    assert result.manoeuvres == 2


@pytest.mark.parametrize("failing", Failing)
def test_the_stand_on_ship_keeps_clear_of_one_that_answers_and_then_fails(failing):
    result = outcome(unreliable={"A": failing})
    assert result.least_approach_factor > 0.9 and result.ships[0].crew == "unreliable"


def test_ships_that_are_never_heard_collide_and_the_result_says_so():
    run = run_closed_loop(read_scenario(CROSSING), Conditions(lost_share=1))
    result = Outcome.of(run)
    assert (result.collision, result.advisories) == (True, 0)
    assert result.least_approach_factor < 0.1
    assert story_of(run, result)[0].startswith("crossing: COLLISION")


def test_the_advisor_keeps_the_domains_that_the_scenario_gives():
    wide = {"domain_m": dict.fromkeys(("ahead", "astern", "port", "starboard"), 1000)}
    assert outcome(CROSSING | {"ships": [ship | wide for ship in CROSSING["ships"]]}).least_distance_m >= 1000


def test_a_ship_alone_has_no_approach_factor():
    result = outcome({"ships": CROSSING["ships"][:1]})
    assert (result.least_approach_factor, result.advisories) == (None, 0)


def test_a_route_of_days_is_refused():
    slow = NORTH | {"speed_kn": 0.2, "route": [{"lat": 56.0, "lon": 3.0}]}
    with pytest.raises(InputError, match=r"ship 'A': route: takes \d+ hours"):
        outcome({"ships": [slow]})


def test_the_command_prints_the_same_result_as_any_other_run_and_draws_it(tmp_path):
    (file := tmp_path / "crossing.json").write_text(json.dumps(CROSSING))
    done = tss_advisor("simulate", file, "--seed", 3, "--plot", tmp_path / "sailed.svg")
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == outcome(seed=3).model_dump(mode="json")
    assert "routine advice" in (tmp_path / "sailed.svg").read_text()


@pytest.mark.parametrize(
    "flags",
    [
        ("--lost", "10"),
        ("--lost", "nan"),
        ("--helm-delay", "-1"),
        ("--ignore", "Z"),
        ("--unreliable", "A=asleep"),
        ("--unreliable", "A", "--seaman", "A"),
        ("--seaman", "Z"),
        ("--seaman", "A", "--ignore", "A"),
        ("--current", "40"),
        ("--current-towards", "400"),
        ("--compass", "2"),
    ],
)
def test_a_bad_flag_is_refused_by_name(flags):
    refused = CliRunner().invoke(build_app(["simulate"]), ["simulate", "crossing", *flags]).exception
    assert isinstance(refused, InputError)
    assert str(refused).startswith(flags[0])


def test_ships_abreast_at_the_edge_of_their_domains_are_not_ordered_and_released_again_and_again():
    run = run_closed_loop(read_scenario(json.loads(CROSSING_FILE.read_text()) | {"chart": "gdansk"}), Conditions())
    to_b = [line for line in story_of(run, Outcome.of(run)) if " to B: " in line and "reduce speed" in line]
    assert len(to_b) <= 1 and Outcome.of(run).least_approach_factor >= 1
