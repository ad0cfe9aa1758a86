import sys
from datetime import date

import pytest

from advisor.chart.model import Hazard, Kind, PlaceKind
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.files.errors import InputError
from tests.chart.drawing import FAULTS, HERE, box, circle, doubts, flows_at, flows_towards, hazards_at, is_in
from tests.chart.enc.cells import cell

BANDS = [
    ("LNDARE", box(0, 0, 1, 4), {}),
    ("DEPARE", box(1, 0, 2, 4), {"DRVAL1": 0, "DRVAL2": 10}),
    ("DEPARE", box(2, 0, 3, 4), {"DRVAL1": 10, "DRVAL2": 20}),
    ("DEPARE", box(3, 0, 9, 4), {"DRVAL1": 20, "DRVAL2": 100}),
]
ROCK = ("UWTROC", [6 + 2j], {})


def read(folder, *objects, **options):
    (folder / "TEST.000").write_bytes(cell(*objects))
    return Waters(read_chart([folder / "TEST.000"], **options), HERE)


def blocked(waters, *points):
    return [is_in(waters, Kind.OBSTACLE, point) for point in points]


def test_a_cell_gives_every_part_of_a_scheme(tmp_path):
    waters = read(
        tmp_path,
        ("TSSLPT", box(0, 0, 1, 4), {"ORIENT": 180}),
        ("TSEZNE", box(1, 0, 2, 4), {}),
        ("TSELNE", [3, 3 + 4j], {}),
        ("ISTZNE", box(3, 0, 4, 4), {}),
        ("PRCARE", box(0, 4, 4, 6), {}),
    )
    assert flows_towards(waters, 0.5 + 2j, 180)
    assert is_in(waters, Kind.SEPARATION_ZONE, 1.5 + 2j)
    assert is_in(waters, Kind.INSHORE_ZONE, 3.5 + 2j)
    assert is_in(waters, Kind.PRECAUTIONARY_AREA, 2 + 5j)
    assert waters.area(Kind.SEPARATION_LINE).length == pytest.approx(4 * 1852, abs=1)
    assert "no depths" in doubts(waters)


def test_a_roundabout_flows_anticlockwise_and_a_lane_without_flow_is_named(tmp_path):
    waters = read(tmp_path, ("TSSRON", circle(2), {}), ("TSSLPT", box(3, 0, 4, 1), {}))
    assert flows_towards(waters, 1.5 + 0.1j, 0, 10)
    assert flows_towards(waters, 0.1 + 1.5j, 270, 10)
    assert "TSSLPT 2: no flow is given" in doubts(waters)


@pytest.mark.parametrize(("depth", "expected"), [(0, [1, 0, 0, 0]), (10, [1, 1, 0, 0]), (12, [1, 1, 1, 0])])
def test_land_and_all_water_inside_the_next_deeper_contour_are_obstacles(tmp_path, depth, expected):
    waters = read(tmp_path, *BANDS, safety_depth_m=depth)
    assert blocked(waters, 0.5 + 2j, 1.5 + 2j, 2.5 + 2j, 5 + 2j) == expected
    assert ("no 12 m contour" in doubts(waters)) == (depth == 12)


def test_beyond_the_deepest_contour_the_nearest_sounding_decides(tmp_path):
    soundings = ("SOUNDG", [4 + 2j, 6 + 2j, 8 + 2j], {"depths": [40, 22, 50]})
    waters = read(tmp_path, *BANDS, soundings, safety_depth_m=25)
    assert blocked(waters, 2.5 + 2j, 3.2 + 2j, 4.2 + 2j, 6.2 + 2j, 8.2 + 2j) == [1, 1, 0, 1, 0]
    assert "nearest sounding" in doubts(waters)


def test_without_a_contour_or_soundings_no_water_is_taken_to_be_deep_enough(tmp_path):
    waters = read(tmp_path, *BANDS, safety_depth_m=25)
    assert blocked(waters, 8 + 2j) == [1]
    assert "all its water is an obstacle" in doubts(waters)


def test_dangers_are_obstacles_unless_known_to_lie_deep(tmp_path):
    wrecks = [("WRECKS", [4 + 2j], {"VALSOU": 6}), ("WRECKS", [5 + 2j], {"VALSOU": 30})]
    areas = [("RESARE", box(7, 1, 8, 2), {"RESTRN": "1,14"}), ("RESARE", box(7, 2, 8, 3), {"RESTRN": "1"})]
    waters = read(tmp_path, *BANDS, ROCK, *wrecks, *areas)
    assert blocked(waters, 4 + 2j, 5 + 2j, 6 + 2j, 7.5 + 1.5j, 7.5 + 2.5j) == [1, 0, 1, 1, 0]


@pytest.mark.parametrize("share", [0.02, 0.3, 0.6, 0.95, 0.999])
def test_a_cell_that_is_cut_short_is_refused(tmp_path, share):
    whole = cell(*BANDS, ROCK)
    (tmp_path / "TEST.000").write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(InputError, match=r"TEST\.000"):
        read_chart([tmp_path / "TEST.000"])


def test_without_pyogrio_the_error_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    with pytest.raises(InputError, match=r"pip install.*enc"):
        read(tmp_path, *BANDS)


def test_farms_turbines_beacons_buoys_and_a_shallow_sounding_are_obstacles_of_their_own_hazard():
    waters = Waters(read_chart([FAULTS / "enc-hazards/TEST.000"]), HERE)
    assert hazards_at(waters, 0.5 + 2j, 1.5 + 2j, 17 + 2j) == [Hazard.LAND, Hazard.SHOAL, Hazard.SHOAL]
    assert hazards_at(waters, 4.5 + 1.5j, 6.5 + 1.5j, 8.5 + 1.5j, 18.5 + 1.5j) == [Hazard.PROHIBITED] * 4
    assert hazards_at(waters, *(east + 2j for east in range(10, 15)), 15.5 + 1.5j) == [Hazard.STRUCTURE] * 6
    assert waters.obstacles([Hazard.PROHIBITED]).area == pytest.approx(4 * 1852**2, rel=0.001)
    assert hazards_at(waters, 9.5 + 3j) == [None]


@pytest.mark.parametrize(("depth", "hazard"), [(10, None), (20, None), (30, Hazard.WRECK)])
def test_a_wreck_charted_as_not_dangerous_is_taken_to_lie_at_twenty_metres(depth, hazard):
    waters = Waters(read_chart([FAULTS / "enc-wreck/TEST.000"], safety_depth_m=depth), HERE)
    assert hazards_at(waters, 6 + 2j) == [hazard]
    assert ("no shallower than the safety depth: 1 WRECKS" in doubts(waters)) == (hazard is None)


@pytest.mark.parametrize(
    ("acronym", "attributes", "hazard", "said"),
    [
        ("OSPARE", {"CATPRA": 9}, Hazard.STRUCTURE, ""),
        ("OSPARE", {"CATPRA": 4}, None, "no danger and no part of a scheme: 1 OSPARE"),
        ("MARCUL", {}, Hazard.STRUCTURE, ""),
        ("MARCUL", {"VALSOU": 40}, None, "no shallower than the safety depth: 1 MARCUL"),
        ("MIPARE", {}, None, "no danger and no part of a scheme: 1 MIPARE"),
        ("MIPARE", {"RESTRN": "8"}, None, "entry is restricted but not prohibited: 1 MIPARE"),
        ("CBLARE", {"RESTRN": "1,7"}, Hazard.PROHIBITED, ""),
        ("RESARE", {"CATREA": "1"}, Hazard.PROHIBITED, ""),
        ("RESARE", {"CATREA": "1", "RESTRN": "8"}, None, "entry is restricted but not prohibited: 1 RESARE"),
        ("RESARE", {"CATREA": "14", "RESTRN": "8"}, Hazard.PROHIBITED, ""),
        ("RESARE", {"CATREA": "14", "RESTRN": "1,3"}, None, "no danger and no part of a scheme: 1 RESARE"),
        ("RESARE", {"RESTRN": "7", "STATUS": "4"}, None, "no longer in use: 1 RESARE"),
        ("OFSPLF", {"STATUS": "4"}, Hazard.STRUCTURE, ""),
        ("OBSTRN", {"CATOBS": 7}, None, "1 OBSTRN"),
    ],
)
def test_an_area_is_an_obstacle_or_else_is_counted(tmp_path, acronym, attributes, hazard, said):
    waters = read(tmp_path, *BANDS, (acronym, box(5, 1, 6, 2), attributes))
    assert hazards_at(waters, 5.5 + 1.5j) == [hazard]
    assert said in doubts(waters)
    assert ("left out" in doubts(waters)) == (hazard is None)


def test_a_pier_is_widened_and_a_landmark_ashore_adds_nothing(tmp_path):
    waters = read(tmp_path, *BANDS, ("SLCONS", [0.9 + 1j, 3.5 + 1j], {}), ("LNDMRK", [0.5 + 2j], {}))
    assert hazards_at(waters, 3 + 1.005j, 3 + 1.02j) == [Hazard.STRUCTURE, None]
    assert [part.hazard for part in waters.chart.parts].count(Hazard.STRUCTURE) == 1


def test_anchorages_and_harbours_are_places_and_no_parts(tmp_path):
    plain = read(tmp_path, *BANDS)
    waters = read(tmp_path, *BANDS, ("ACHARE", box(5, 1, 6, 2), {"OBJNAM": "Roads"}), ("HRBFAC", [1 + 3j], {}))
    assert waters.chart.parts == plain.chart.parts
    assert is_in(waters, PlaceKind.ANCHORAGE, 5.5 + 1.5j) and not is_in(waters, PlaceKind.HARBOUR, 5.5 + 1.5j)
    assert is_in(waters, PlaceKind.HARBOUR, 1.2 + 3j)
    assert [place.name for place in waters.chart.places] == ["Roads", None]


def test_routes_to_which_rule_10_does_not_apply_are_named():
    chart = read_chart([FAULTS / "enc-routes/TEST.000"])
    assert "deep-water route not built, as Rule 10 does not apply to it: DWRTPT 5" in doubts(chart)
    assert "two-way route not built, as Rule 10 does not apply to it: TWRTPT 6" in doubts(chart)
    assert "RCTLPT 7" in doubts(chart)


@pytest.mark.parametrize(
    ("day", "flows", "next_change"),
    [
        (date(2020, 5, 31), [[180], [0], [], [0]], date(2020, 6, 1)),
        (date(2020, 6, 1), [[180], [0], [], []], date(2030, 6, 1)),
        (date(2030, 5, 31), [[180], [0], [], []], date(2030, 6, 1)),
        (date(2030, 6, 1), [[], [180], [0], []], None),
    ],
)
def test_the_lanes_are_those_in_force_on_the_day(day, flows, next_change):
    waters = Waters(read_chart([FAULTS / "enc-dates/TEST.000"], day=day), HERE)
    assert [[round(flow) % 360 for flow in flows_at(waters, east + 2j)] for east in (4.5, 6.5, 8.5, 12.5)] == flows
    assert waters.chart.depends_on_day and waters.chart.next_change == next_change
    assert (f"the chart changes on {next_change}" in doubts(waters)) == bool(next_change)
    assert f"not in force on {day}" in doubts(waters)
    assert not any(lane.flow_in_doubt for lane in waters.lanes)


def test_a_seasonal_buoy_and_a_winter_closure_come_and_go(tmp_path):
    buoy = ("BOYLAT", [5 + 2j], {"PERSTA": "--0415", "PEREND": "--10"})
    closure = ("RESARE", box(7, 1, 8, 2), {"RESTRN": "7", "PERSTA": "--1201", "PEREND": "--0228"})
    summer, winter = (read(tmp_path, *BANDS, buoy, closure, day=date(2027, month, 1)) for month in (7, 1))
    assert hazards_at(summer, 5 + 2j, 7.5 + 1.5j) == [Hazard.STRUCTURE, None]
    assert hazards_at(winter, 5 + 2j, 7.5 + 1.5j) == [None, Hazard.PROHIBITED]
    assert (summer.chart.next_change, winter.chart.next_change) == (date(2027, 11, 1), date(2027, 3, 1))
    assert "BOYLAT 5 (out of season)" in doubts(winter)


def test_a_cell_with_nothing_in_force_on_the_day_is_an_empty_chart_and_no_error(tmp_path):
    waters = read(tmp_path, ("TSSLPT", box(0, 0, 1, 4), {"ORIENT": 0, "DATEND": "20200531"}), day=date(2021, 1, 1))
    assert waters.chart.parts == () and date(2020, 5, 31) not in waters.chart.unchanged
