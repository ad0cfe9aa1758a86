from datetime import datetime

import pyarrow as pa
import pyarrow.parquet
import pytest

from advisor.survey.table import COLUMNS, write_csv
from tests.alerts.rig import START
from tests.survey.rig import row_of, table_in
from tests.survey.traffic import CROSSER, FORMULA, LARGE, LATE, LATER, OVERTAKEN, STAND_ON


def minute_of(cell):
    return (datetime.fromisoformat(cell).timestamp() - START) // 60


def test_a_row_says_who_was_to_give_way_who_did_and_how_they_passed(whole):
    row = row_of(whole.rows, CROSSER, STAND_ON)
    assert (row["kind"], row["role_a"], row["role_b"]) == ("crossing", "give_way", "stand_on")
    assert (row["first_to_act"], row["action"], minute_of(row["action_time"])) == (str(CROSSER), "starboard", 56)
    assert int(row["predicted_cpa_m"]) < 100 < 800 < int(row["real_cpa_m"]) < 1100 and row["seen_past"] == "true"
    assert float(row["lat"]) == pytest.approx(55, abs=0.01) and row["speed_a_kn"] == "12.0"


def test_ships_that_hold_on_pass_as_predicted_and_neither_acts(whole):
    row = row_of(whole.rows, LARGE, OVERTAKEN)
    assert int(row["real_cpa_m"]) == pytest.approx(0.22 * 1852, abs=5) and not row["first_to_act"]


def test_ships_that_are_still_closing_when_the_log_ends_are_not_seen_past(whole):
    row = row_of(whole.rows, LATE, LATER)
    assert (row["kind"], row["reason"], row["seen_past"]) == ("head-on", "log_ended", "false")


def test_the_parquet_file_has_the_same_rows_with_their_types_and_the_names_as_they_are(whole):
    table = pa.parquet.read_table(whole.out / "encounters.parquet")
    assert table.schema == COLUMNS and table["id"].to_pylist() == [row["id"] for row in whole.rows]
    assert FORMULA in table["name_a"].to_pylist()


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("TEST ALFA", "TEST ALFA"),
        ('ÆRØ "2", NO-1', 'ÆRØ "2", NO-1'),
        (FORMULA, "'=1+1;'+SUM(A1)"),
        ("\t+1", "' +1"),
        ("-2+3", "'-2+3"),
        ("1-2", "'1-2"),
        ("A\r\n=1", "A  =1"),
    ],
)
def test_a_name_stays_text_in_a_spreadsheet(tmp_path, name, cell):
    write_csv(pa.Table.from_pylist([{"name_a": name, "lon": -3.5}], COLUMNS), tmp_path / "encounters.csv")
    (row,) = table_in(tmp_path)
    assert (row["name_a"], row["lon"]) == (cell, "-3.5")
