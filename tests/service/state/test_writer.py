import os
import shutil
import sqlite3
from contextlib import closing

import pytest

from advisor.files.errors import InputError
from advisor.service.state import database, watch_log, writer
from advisor.service.state.playback import Frame
from advisor.service.state.watch_log import LogEntry
from advisor.service.state.writer import Changes, StateWriter
from advisor.watch.memory import Memory
from ingest.reports import PositionReport, StaticReport
from tests.service.rig import NOON, station_of

DAY_S = 86_400


def entry(text, time=NOON):
    return LogEntry(time, "status", None, "", "the advisor", text, "", "")


def writer_in(folder, limit_bytes=1e9, **options):
    return StateWriter(folder, 30 * DAY_S, limit_bytes, **options)


def write(kept, now=NOON, **changes):
    kept.put(Changes(now, **changes))
    kept.wait_until_written()


def logged(folder):
    with database.reading(folder / database.FILE_NAME) as rows:
        return [each["text"] for each in reversed(watch_log.search(rows, "", None, 10_000))]


@pytest.fixture
def file(tmp_path):
    """A sound state database."""
    with closing(writer_in(tmp_path)) as kept:
        write(kept, memory=Memory(time=NOON), entries=[entry("x" * 500)] * 200)
    return kept.path


def overwrite(file, offset, data):
    file.write_bytes((whole := file.read_bytes())[:offset] + data + whole[offset + len(data) :])


def execute(file, script):
    with closing(sqlite3.connect(file)) as rows:
        rows.executescript(script)


DAMAGE = {
    "its header": lambda file: overwrite(file, 0, b"\0" * 100),
    "cut short": lambda file: os.truncate(file, file.stat().st_size // 2),
    "a page of the log": lambda file: overwrite(file, 20 * 4096, b"\xff" * 4096),
    "a record": lambda file: execute(file, "UPDATE memory SET document = '{\"time\": []}'"),
    "not UTF-8": lambda file: execute(file, "UPDATE memory SET document = CAST(x'ff' AS TEXT)"),
    "a table": lambda file: execute(file, "DROP TABLE particulars"),
    "another program's": lambda file: execute(file, "PRAGMA user_version = 0; PRAGMA application_id = 7"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_set_aside_whole_and_a_new_one_is_begun(file, damage):
    DAMAGE[damage](file)
    damaged = file.read_bytes()
    with closing(writer_in(file.parent)) as kept:
        write(kept, entries=[entry("new")])
        (aside,) = file.parent.glob("state.sqlite3.damaged-*Z")
        assert kept.saving and kept.saved.memory is None and aside.name in kept.notes[0]
    assert aside.read_bytes() == damaged and logged(file.parent) == ["new"]


def test_damage_that_is_met_later_is_mended_with_nothing_lost_that_was_still_to_be_written(file):
    with closing(writer_in(file.parent)) as kept:
        execute(file, "DROP TABLE log")
        write(kept, memory=Memory(time=NOON + 1), entries=[entry("first")])
        write(kept, entries=[entry("second")])
        assert kept.damaged == 1 and kept.begun_anew
    assert logged(file.parent) == ["first", "second"] and database.read_saved(file).memory.time == NOON + 1


def test_what_could_not_be_written_is_written_when_the_disk_is_back(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "RETRY_S", 0)
    (blocked := tmp_path / "disk").touch()
    with closing(writer_in(blocked / "state")) as kept:
        write(kept, memory=Memory(time=NOON), entries=[entry("meanwhile")])
        assert not kept.saving and "not a directory" in kept.notes[0]
        blocked.unlink()
        write(kept)
        assert kept.saving and not kept.notes
    assert logged(blocked / "state") == ["meanwhile"] and database.read_saved(kept.path).memory


def test_a_folder_that_cannot_be_written_is_still_read(file):
    (lock := file.with_name(database.LOCK_NAME)).unlink()
    lock.mkdir()  # which stops even root from opening it
    with closing(writer_in(file.parent)) as kept:
        assert not kept.saving and kept.saved.memory.time == NOON


def test_a_folder_that_another_advisor_has_is_refused_if_it_was_named_and_else_done_without(tmp_path, monkeypatch):
    monkeypatch.setattr(database, "LOCK_WAIT_S", 0)
    with closing(writer_in(tmp_path)):
        with pytest.raises(InputError, match="another advisor is already running on this state"):
            writer_in(tmp_path)
        with closing(writer_in(tmp_path, shared=True)) as second:
            assert "another advisor has its folder" in second.notes[0]


def test_the_log_is_kept_for_its_time_and_outlasts_the_playback_at_the_limit_of_size(tmp_path, monkeypatch):
    monkeypatch.setattr(writer, "PRUNES_EVERY_S", 0)
    monkeypatch.setattr(writer, "PRUNED_AT_ONCE", 1)
    frames = [Frame(NOON - k, [(os.urandom(50_000).hex(),)], []) for k in range(40)]
    with closing(writer_in(tmp_path, limit_bytes=1e6)) as kept:
        write(kept, entries=[entry("old", NOON - 31 * DAY_S), entry("kept", NOON - 29 * DAY_S)], frames=frames)
        write(kept)
        with database.reading(kept.path) as rows:
            ages = sorted(NOON - time for (time,) in rows.execute("SELECT time FROM playback"))
    assert logged(tmp_path) == ["kept"] and 10 < len(ages) < 20 and ages == list(range(len(ages)))


def test_particulars_and_commands_come_back_even_if_the_file_was_deleted_under_the_daemon(tmp_path):
    station, _ = station_of(folder := tmp_path / "state", no_advice=True)
    station.hear(StaticReport(None, 200000001, "ALFA", 330, 60), NOON, "")
    for mmsi in (200000001, 200000002):
        station.take_input({"type": "route", "mmsi": mmsi, "waypoints": [{"lat": 55, "lon": lon} for lon in (3, 4)]})
    station.state.writer.wait_until_written()
    shutil.rmtree(folder)
    station.take_input({"type": "undo", "id": "route-200000002"})
    station.state.writer.wait_until_written()
    station.state.save_for_the_last_time(station.core, NOON)
    station.state.close()

    station, _ = station_of(folder, no_advice=True)
    station.hear(PositionReport(None, 200000001, 55, 3), NOON, "")
    station.state.close()
    assert station.core.picture.target(200000001, NOON).length_m == 330
    assert list(station.core.desk.in_force) == ["route-200000001"]
