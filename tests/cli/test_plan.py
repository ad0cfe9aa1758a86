import json
import os
import pty
import subprocess
from contextlib import suppress
from xml.etree.ElementTree import parse

import pytest
from typer.testing import CliRunner

from advisor import InputError
from advisor.cli.main import build_app
from tests.programs import TSS_ADVISOR, tss_advisor
from tests.scenario.samples import head_on, saved, ship


def plan(*arguments):
    """In this process, which has the planner loaded already. Gives the exit status and the plans."""
    done = CliRunner().invoke(build_app(["plan"]), ["plan", *map(str, arguments)], catch_exceptions=False)
    return done.exit_code, [json.loads(line) for line in done.stdout.splitlines()]


def test_each_scenario_gets_one_line_of_json_in_order(tmp_path):
    status, plans = plan(saved(tmp_path / "a.json", head_on()), "through-junction")
    assert status == 0
    assert [(each["name"], each["acceptable"]) for each in plans] == [("head-on", True), ("through-junction", True)]
    assert set(plans[0]) == {"name", "acceptable", "fitness", "planning_time_s", "violations", "ships"}
    found = plans[1]["ships"][0]
    assert len(found["route"]) > 1
    assert found["route"] == [{"lat": point["lat"], "lon": point["lon"]} for point in found["waypoints"][1:]]


def test_a_plan_that_is_not_acceptable_gives_status_1_and_the_rest_are_still_planned():
    status, plans = plan("too-late", "through-junction")
    assert (status, [each["acceptable"] for each in plans]) == (1, [False, True])


def test_a_blocked_lane_is_solved_only_by_slowing():
    status, (slowed,) = plan("two-abreast")
    assert status == 0
    assert min(point["speed_kn"] for point in slowed["ships"][1]["waypoints"]) in (10.5, 7.5)
    status, (unslowed,) = plan("two-abreast", "--no-speed-reduction")
    assert status == 1
    assert {point["speed_kn"] for point in unslowed["ships"][1]["waypoints"]} == {15}


def test_with_no_time_at_all_there_is_still_a_plan_for_every_ship():
    status, (hurried,) = plan("imazu-22", "--time-limit", 0)
    assert len(hurried["ships"]) == 4
    assert status == (0 if hurried["acceptable"] else 1)


@pytest.mark.parametrize("limit", ["-1", "nan"])
def test_a_senseless_time_limit_is_refused(limit):
    with pytest.raises(InputError, match="--time-limit"):
        plan("crossing", f"--time-limit={limit}")


def test_every_bad_file_is_told_of_before_anything_is_planned(tmp_path):
    bad = saved(tmp_path / "bad.json", {"ships": [ship(id="\x1b[2J", speed_kn=-1)]})
    done = tss_advisor("plan", "crossing", bad, tmp_path / "absent.json")
    assert (done.returncode, done.stdout) == (2, "")
    first, second = done.stderr.splitlines()
    assert first == f"error: {bad}: ship '\\x1b[2J': speed_kn: should be greater than or equal to 0, not -1"
    assert "absent.json" in second


def test_the_plot_shows_each_plan_and_takes_names_as_text(tmp_path):
    odd = saved(
        tmp_path / "odd.json", {"name": "$\\oops{$", "ships": [ship(id="$x^$"), ship(id=2, lat=55.1, speed_kn=0)]}
    )
    plan("two-abreast", "too-late", odd, "--plot", tmp_path / "plans.svg")
    picture = (tmp_path / "plans.svg").read_text(encoding="utf-8")
    assert picture.count('id="axes_') == 3
    assert all(text in picture for text in ("two-abreast: acceptable", "too-late: NOT ACCEPTABLE", "oops"))


def test_routes_are_exported_for_the_ships_that_take_advice_and_none_overwrites_another(tmp_path):
    case = saved(tmp_path / "case.json", head_on(name="../up"))
    _, (first, *_) = plan(case, case, "too-late", "--export", tmp_path / "routes")
    stems = ["up-A", "up-B", "up-A-2", "up-B-2", "NOT-ACCEPTABLE-too-late-A"]
    written = {path.name for path in (tmp_path / "routes").iterdir()}
    assert written == {f"{stem}.{ending}" for stem in stems for ending in ("rtz", "gpx", "geojson")}
    positions = parse(tmp_path / "routes/up-A.rtz").findall(".//{*}position")
    assert [float(p.get("lon")) for p in positions] == [point["lon"] for point in first["ships"][0]["waypoints"]]


def test_a_folder_that_cannot_be_written_is_named(tmp_path):
    taken = saved(tmp_path / "taken", {})
    with pytest.raises(InputError, match="taken: cannot be written"):
        plan("through-junction", "--export", taken)


def test_a_person_gets_a_progress_bar_and_the_orders_in_words():
    screen, terminal = pty.openpty()
    command = [*TSS_ADVISOR, "plan", "two-abreast", "through-junction", "too-late"]
    shown = b""
    with subprocess.Popen(command, stdout=terminal, stderr=terminal, env=os.environ | {"TERM": "xterm"}) as program:
        os.close(terminal)
        with suppress(OSError):  # how a terminal says that the program has gone
            while more := os.read(screen, 65536):
                shown += more
    os.close(screen)
    assert program.returncode == 1
    for words in ("Planning two-abreast", "two-abreast: acceptable", "slow to", "to starboard, steer", "violation at"):
        assert words in shown.decode()
