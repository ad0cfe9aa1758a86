import pytest

from advisor.files.errors import InputError
from advisor.survey import store
from advisor.survey.store import Store, write_reports
from advisor.survey.workspace import Workspace
from ingest.reports import NavStatus, PositionReport, StaticReport


def stored(folder, *files):
    workspace = Workspace.under(folder)
    for key, reports in enumerate(files):
        write_reports(workspace.table(str(key)), reports)
    hours = {str(key): {int(each.time // 3600 * 3600) for each in reports} for key, reports in enumerate(files)}
    return Store.of(workspace, hours)


def test_reports_come_back_as_they_were(tmp_path):
    reports = [
        StaticReport(1.5, 200_000_001, "ÆRØ", 90.0, 12.0, 70, "RØNNE", 5.5, -20.0, 1.0),
        PositionReport(
            2.25, 200_000_001, 55.1, -14.2, 9.9, 3.0, 4.0, -7.0, NavStatus.FISHING, True, True, -1, 59, True
        ),
        PositionReport(3.0, 970_000_001, None, None, beacon_active=True),
        StaticReport(4.0, 200_000_002),
    ]
    again = list(stored(tmp_path, reports).reports(0, 10))
    assert again == reports and again[1].status is NavStatus.FISHING


def test_any_span_comes_in_order_of_time_and_then_of_file(tmp_path, monkeypatch):
    monkeypatch.setattr(store, "GROUP_ROWS", 7)
    files = [[PositionReport(float(time), mmsi, 1.0, 2.0) for time in range(0, 12_000, 300 * mmsi)] for mmsi in (2, 1)]
    expected = sorted((each for file in files for each in file if 3300 <= each.time < 7800), key=lambda each: each.time)
    assert list(stored(tmp_path, *files).reports(3300, 7800)) == expected


def test_a_damaged_file_is_named_with_the_remedy(tmp_path):
    reports = stored(tmp_path, [StaticReport(1.0, 1)])
    reports.workspace.table("0").write_bytes(b"PAR1")
    with pytest.raises(InputError, match=r"0\.parquet: cannot be read.*start afresh"):
        list(reports.reports(0, 10))
