import gzip

import pytest

from advisor.files.errors import InputError
from advisor.survey import cuts
from advisor.survey.cluster import Cluster
from ingest.recording import Input, record_input
from tests.alerts.rig import PLANE, START
from tests.chart.drawing import as_osm_geojson, saved, way
from tests.survey import traffic
from tests.survey.rig import gist_of, row_of, survey
from tests.survey.traffic import CROSSER, LARGE, OVERTAKEN, PASSER, RAMMED, RAMMER, ROGUE, STAND_ON


def test_it_finds_what_a_replay_finds(whole, in_replay):
    assert gist_of(whole.rows) == in_replay and len(in_replay) >= 6


@pytest.mark.parametrize("cut_minutes", [23, 60])
def test_the_cuts_change_nothing(dask, log, chart, whole, tmp_path, cut_minutes):
    cut = survey(dask, [log], chart, tmp_path, cut_minutes)
    assert cut.rows == whole.rows and cut.findings.alerts == whole.findings.alerts
    assert cut.findings.ship_minutes == whole.findings.ship_minutes and not cut.findings.notes
    assert row_of(cut.rows, LARGE, OVERTAKEN)["length_a_m"] == "380.0"
    assert cut.afresh["Settling overlaps"] and row_of(cut.rows, RAMMED, PASSER)["role_b"] == "give_way"


def test_nor_do_they_in_open_water(dask, log, tmp_path):
    one, many = (survey(dask, [log], None, tmp_path / str(minutes), minutes) for minutes in (1440, 120))
    assert one.rows == many.rows and row_of(one.rows, RAMMER, RAMMED)


def test_what_has_stood_for_longer_than_any_warm_up_is_named(dask, log, chart, tmp_path, monkeypatch):
    monkeypatch.setattr(cuts, "LONGEST_WARM_UP_S", 0)
    (note,) = survey(dask, [log], chart, tmp_path, 30).findings.notes
    assert "10:00" in note and "may differ" in note


def test_logs_by_ship_in_folders_and_packed_are_merged_in_time(dask, chart, whole, tmp_path):
    (tmp_path / "logs").mkdir()
    for odd in (0, 1):
        some = sorted((row for row in traffic.rows() if row["mmsi"] % 2 == odd), key=lambda row: row["mmsi"])
        path = traffic.write_log(tmp_path / "logs" / f"{odd}.csv", some)
    path.write_bytes(gzip.compress(path.read_bytes()))
    assert survey(dask, [tmp_path / "logs"], chart, tmp_path / "out", 1440).rows == whole.rows


def test_a_bad_file_is_named_and_the_rest_are_surveyed(dask, log, chart, whole, tmp_path):
    (junk := tmp_path / "junk.txt").write_text("no AIS here\n")
    (short := tmp_path / "short.gz").write_bytes(gzip.compress(log.read_bytes())[:40])
    found = survey(dask, [junk, log, short], chart, tmp_path / "out", 1440)
    assert found.rows == whole.rows
    assert [problem.split(":")[0].split(",")[0] for problem in found.findings.problems] == [str(junk), str(short)]
    assert str(junk) in (found.out / "report.html").read_text()
    with pytest.raises(InputError, match=r"junk\.txt"):
        survey(dask, [junk], chart, tmp_path / "out")


def test_after_an_interruption_or_with_a_new_log_only_what_is_left_is_done(dask, chart, whole, tmp_path):
    early, late = traffic.rows()[:-32], traffic.rows()[-32:]
    logs = [traffic.write_log(tmp_path / "early.csv", early), traffic.write_log(tmp_path / "late.csv", late)]

    def interrupt(step, done, total, before):
        if (step, done) == ("Finding encounters", 2):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        survey(dask, logs[:1], chart, tmp_path / "out", 60, interrupt)
    rest = survey(dask, logs, chart, tmp_path / "out", 60)
    assert rest.rows == whole.rows and (rest.afresh["Reading logs"], rest.afresh["Finding encounters"]) == (1, 2)
    assert not any(survey(dask, logs, chart, tmp_path / "out", 60).afresh.values())


def test_a_survey_that_chose_its_own_cuts_resumes_with_them(dask, log, chart, whole, tmp_path, monkeypatch):
    monkeypatch.setattr(Cluster, "size", lambda _: 3)
    first = survey(dask, [log], chart, tmp_path, None)
    assert first.rows == whole.rows and first.afresh["Finding encounters"] == 3
    monkeypatch.undo()
    assert not any(survey(dask, [log], chart, tmp_path, None).afresh.values())


def test_a_log_that_has_changed_is_read_again(dask, chart, tmp_path):
    crossing = [row for row in traffic.rows() if row["mmsi"] in (CROSSER, STAND_ON)]
    log = traffic.write_log(tmp_path / "log.csv", crossing)
    assert len(survey(dask, [log], chart, tmp_path / "out").rows) == 1
    traffic.write_log(log, [row for row in crossing if row["mmsi"] == CROSSER])
    assert not survey(dask, [log], chart, tmp_path / "out").rows
    assert len(list((tmp_path / "out" / ".survey").glob("reports-*.parquet"))) == 1


def test_what_the_watch_said_in_a_recording_holds_in_later_cuts(dask, log, chart, whole, tmp_path):
    said = Input(START + 600, {"type": "company", "mmsis": [LARGE, OVERTAKEN], "minutes": 600})
    (recording := tmp_path / "said.jsonl").write_text(record_input(said))
    found = survey(dask, [log, recording], chart, tmp_path / "out", 120)
    assert found.rows == [row for row in whole.rows if row["mmsi_a"] != str(LARGE)] != whole.rows


def test_the_chart_is_that_of_the_first_day(dask, log, tmp_path):
    dates = {"start_date": "2027-01-10", "end_date": "2027-01-20"}
    ways = [way("lane", 1.5 - 9j, 1.5 + 1j, **dates), way("lane", -1.5 + 1j, -1.5 - 9j, **dates)]
    ways += [
        way(kind, east - 9j, east + 1j, **dates) for kind, east in (("line", 0), ("boundary", 3), ("boundary", -3))
    ]
    found = survey(dask, [log], saved(tmp_path, as_osm_geojson(ways, PLANE)), tmp_path / "out", 1440)
    assert (ROGUE, "wrong_way") in [(alert.mmsi, alert.kind) for alert in found.findings.alerts]


def test_a_log_of_other_waters_gives_an_empty_table_and_says_why(dask, log, tmp_path):
    found = survey(dask, [log], "gdansk", tmp_path)
    assert not found.rows and "No report lies in or near the watched area" in (tmp_path / "report.html").read_text()
