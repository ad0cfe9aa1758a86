import sys
import zipfile

import pytest

from advisor.chart.model import Kind
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.files.errors import InputError
from tests.chart.cells import cell, update_deleting
from tests.chart.drawing import HERE, box, circle, doubts, flows_towards, is_in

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


def test_updates_are_applied_from_beside_the_cell_or_from_its_zip(tmp_path):
    (tmp_path / "TEST.001").write_bytes(update_deleting(1, "UWTROC"))
    waters = read(tmp_path, ROCK, *BANDS)
    assert blocked(waters, 6 + 2j) == [0]
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        archive.writestr("ENC_ROOT/README.TXT", "Not for navigation")
        for name in ("TEST.000", "TEST.001"):
            archive.write(tmp_path / name, f"ENC_ROOT/TEST/{name}")
    assert read_chart([tmp_path / "set.zip"]) == waters.chart


def test_a_missing_update_is_refused(tmp_path):
    (tmp_path / "TEST.002").write_bytes(update_deleting(1, "UWTROC"))
    with pytest.raises(InputError, match=r"update \.001 is missing"):
        read(tmp_path, ROCK, *BANDS)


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
