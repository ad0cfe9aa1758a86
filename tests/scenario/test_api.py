import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

import advisor
from tests.scenario.samples import head_on, ship


def test_a_plan_runs_from_each_ships_position_to_her_destination():
    result = advisor.plan(advisor.read_scenario(head_on()))
    assert isinstance(result, advisor.PlanResult)
    assert (result.name, result.acceptable, result.violations) == ("head-on", True, [])
    for planned, given in zip(result.ships, head_on()["ships"], strict=True):
        first, second, *_, last = planned.waypoints
        assert (first.lat, first.lon, first.speed_kn, first.time_s) == (given["lat"], given["lon"], 12, 0)
        assert first.course_deg == given["course_deg"]
        assert 0 < (second.course_deg - first.course_deg) % 360 < 90
        assert [{"lat": last.lat, "lon": last.lon}] == given["route"] == [p.model_dump() for p in planned.route]
        assert last.course_deg is None
        assert planned.manoeuvres
        assert 0 < planned.way_loss < 0.05


def test_the_same_seed_gives_the_same_plan():
    first, again = (advisor.plan(advisor.read_scenario("imazu-22"), seed=3) for _ in range(2))
    assert first.ships == again.ships


def test_a_stopped_ship_is_gone_round_and_has_one_waypoint():
    result = advisor.plan(advisor.read_scenario({"ships": [ship(), ship(id="wreck", lat=55.08, speed_kn=0)]}))
    under_way, wreck = result.ships
    assert result.acceptable
    assert under_way.manoeuvres
    assert (wreck.route, len(wreck.waypoints), wreck.way_loss, wreck.time_loss) == ([], 1, 0, 0)


def test_a_plan_that_is_not_acceptable_says_why_in_strict_json():
    result = advisor.plan(advisor.read_scenario("too-late"))
    violations = json.loads(json.dumps(result.model_dump(), allow_nan=False))["violations"]
    assert not result.acceptable
    assert any(v["kind"] == "domain" and v["other"] == "B" and v["approach_factor"] < 1 for v in violations)


def test_only_the_chosen_names_are_public():
    assert all(getattr(advisor, name) for name in advisor.__all__)
    with pytest.raises(AttributeError):
        advisor.solve  # noqa: B018


def test_importing_the_package_loads_no_planner():
    check = "import sys, advisor.cli.commands.decode; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0


def test_the_manuals_examples_work(capsys):
    manual = (Path(__file__).parents[2] / "docs/planning.md").read_text(encoding="utf-8")
    scenario = json.loads(re.search(r"```json\n(.*?)```", manual, re.DOTALL)[1])
    assert advisor.plan(advisor.read_scenario(scenario)).acceptable
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], {})
    assert capsys.readouterr().out.startswith("True\nB ")
