import gzip
import zipfile

import pytest

from advisor.chart.model import Hazard
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.files.errors import InputError
from tests.chart.drawing import FAULTS, HERE, box, doubts, hazards_at
from tests.chart.enc.cells import cancellation, cell, update_deleting

LAND = ("LNDARE", box(0, 0, 1, 4), {})
ROCKS = [("UWTROC", [east + 2j], {}) for east in (5, 6, 7)]


def base(**header):
    return cell(*ROCKS, LAND, **header)


def without_rock(number, **header):
    return update_deleting(number, "UWTROC", **header)


@pytest.fixture(params=["folder", "zip"])
def read(request, tmp_path):
    """Reads the first of some files as they lie in a folder, or all of them from a zip."""

    def read(files):
        with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
            archive.writestr("ENC_ROOT/README.TXT", "Not for navigation")
            for name, content in files.items():
                archive.writestr(f"ENC_ROOT/{name}", content)
            archive.extractall(tmp_path)
        given = tmp_path / "set.zip" if request.param == "zip" else tmp_path / "ENC_ROOT" / next(iter(files))
        return Waters(read_chart([given]), HERE)

    return read


def rocks(waters):
    return [hazard is Hazard.WRECK for hazard in hazards_at(waters, 5 + 2j, 6 + 2j, 7 + 2j)]


@pytest.mark.parametrize(
    "names",
    [
        ("TEST.000", "TEST.001", "TEST.002"),
        ("TEST/1/0/TEST.000", "TEST/1/1/TEST.001", "TEST/1/2/TEST.002"),
        ("test.000", "TEST.001", "Test.002"),
    ],
)
def test_updates_are_applied_wherever_an_exchange_set_puts_them(read, names):
    waters = read(dict(zip(names, [base(), without_rock(1), without_rock(3, update=2)], strict=True)))
    assert rocks(waters) == [False, True, False]
    assert "edition 1, update 2" in waters.chart.attribution


@pytest.mark.parametrize("path", ["enc-subfolders/TEST/1/0/TEST.000", "enc-reissue/TEST.000"])
def test_the_rock_that_an_update_adds_is_there(path):
    assert hazards_at(Waters(read_chart([FAULTS / path]), HERE), 8 + 2j) == [Hazard.WRECK]


def test_a_reissue_takes_only_the_updates_after_those_that_it_includes(read):
    files = {"TEST.000": base(update=7), "TEST.007": without_rock(1, update=7), "TEST.008": without_rock(2, update=8)}
    assert rocks(read(files)) == [True, False, True]


def test_what_is_left_over_from_an_earlier_edition_is_not_applied_and_is_named(read):
    files = {"TEST.000": base(edition=3, issued="20240101"), "TEST.001": without_rock(1, edition=3)}
    waters = read(files | {"TEST.002": without_rock(2, edition=2, update=2), "TEST.003": cancellation(3)})
    assert rocks(waters) == [False, True, True]
    assert "TEST.002 is left out, as it is for an edition before this one, 3" in doubts(waters)


def test_an_update_is_known_by_its_header_and_not_its_name(read):
    waters = read({"TEST.000": base(update=3), "TEST.001": without_rock(1, update=4)})
    assert rocks(waters) == [False, True, True]
    assert "TEST.001 is taken for update 4" in doubts(waters)


@pytest.mark.parametrize(
    ("updates", "said"),
    [
        ({"TEST.004": without_rock(1, update=4)}, r"update \.003 is missing"),
        ({"TEST.001": without_rock(1, edition=5)}, "TEST.001: this update is for edition 5, but TEST.000 is edition 1"),
        ({"TEST.009": cancellation(9)}, "cancelled by TEST.009"),
        ({"TEST.003": without_rock(1, update=3, name="OTHER")}, "is for the cell OTHER, not for TEST"),
        ({"TEST.003": without_rock(1, update=3), "TEST.004": without_rock(2, update=3)}, "the two differ"),
        ({"TEST.003": without_rock(1, update=3)[:-9]}, "TEST.003: this S-57 file is cut short"),
        ({"TEST.003": b""}, "TEST.003: not an S-57 cell or update"),
    ],
    ids=["gap", "newer edition", "cancelled", "other cell", "twice", "cut short", "empty"],
)
def test_a_cell_that_cannot_be_brought_up_to_date_is_refused(read, updates, said):
    with pytest.raises(InputError, match=said):
        read({"TEST.000": base(update=2)} | updates)


@pytest.mark.parametrize(
    ("path", "said"),
    [
        ("enc-cancelled/TEST.000", "this cell is cancelled"),
        ("enc-other-edition/TEST.000", "is for edition 2, but TEST.000 is edition 1"),
        ("enc-reissue/TEST.004", "this is update 4 of a cell; give the base cell"),
    ],
)
def test_the_cause_is_named(path, said):
    with pytest.raises(InputError, match=said):
        read_chart([FAULTS / path])


def test_of_a_set_the_cancelled_cells_and_the_earlier_editions_are_left_out(tmp_path):
    with zipfile.ZipFile(tmp_path / "set.zip", "w") as archive:
        archive.writestr("GONE/GONE.000", cell(ROCKS[0], name="GONE"))
        archive.writestr("GONE/GONE.001", cancellation(1, name="GONE"))
        archive.writestr("TEST/2/0/TEST.000", cell(ROCKS[1], edition=2))
        archive.writestr("TEST/1/0/TEST.000", cell(ROCKS[2]))
    waters = Waters(read_chart([tmp_path / "set.zip"]), HERE)
    assert rocks(waters) == [False, True, False]
    assert "GONE.000: left out, as this cell is cancelled" in doubts(waters)
    assert "TEST.000: an earlier issue of this cell is left out" in doubts(waters)


def test_a_packed_cell_finds_its_packed_updates(tmp_path):
    (tmp_path / "TEST.000.gz").write_bytes(gzip.compress(base()))
    (tmp_path / "TEST.001.gz").write_bytes(gzip.compress(without_rock(1)))
    assert rocks(Waters(read_chart([tmp_path / "TEST.000.gz"]), HERE)) == [False, True, True]
