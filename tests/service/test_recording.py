import json

import psutil
import pytest

from advisor.files.errors import InputError
from advisor.service import recorder
from advisor.service.recorder import Recorder
from ingest.recording import Heard
from tests.programs import tss_advisor, wait_for


def lines_in(folder):
    return [json.loads(line) for path in sorted(folder.glob("tss-*")) for line in path.read_text().splitlines()]


def test_a_recording_holds_every_message_and_replays_to_the_same_advice(harbour):
    folder = harbour.folder / "kept"
    _, _, advisor, subscriber = harbour.watch("--record", folder)
    advice = subscriber.await_advice()
    wait_for(lambda: subscriber.holds("traffic"))
    advisor.stop()
    subscriber.await_status("offline")

    published = [(line["topic"], line["message"]) for line in lines_in(folder) if "published" in line]
    assert all((heard.topic, heard.body) in published for heard in subscriber.heard if heard.body)

    replay = tss_advisor("replay", folder, "--chart", "gdansk")
    again = next(each for each in map(json.loads, replay.stdout.splitlines()) if each.get("mmsi") == 200000001)
    assert (again["action"], again["rules"]) == (advice["action"], advice["rules"])
    assert replay.returncode == 0 and " 0 rejected" in replay.stderr


def test_a_full_disk_stops_the_recording_and_not_the_advice(harbour):
    folder = harbour.folder / "kept"
    feed, _, advisor, subscriber = harbour.watch("--record", folder)
    (file,) = folder.iterdir()
    wait_for(lambda: file.stat().st_size > len(advisor.log) + 5000)
    limit = file.stat().st_size + 100  # the system now refuses to let any of its files grow past this
    psutil.Process(advisor.process.pid).rlimit(psutil.RLIMIT_FSIZE, (limit, limit))

    advisor.await_log("recording stopped")
    wait_for(lambda: subscriber.await_status("online")["recording"] is False)
    assert advisor.metric("tss_recording") == 0 and advisor.metric("tss_shed_total", what="recorded_lines") > 0
    feed.disable_first_ship()
    subscriber.await_end()
    assert lines_in(folder)  # every line is whole


def test_files_rotate_and_only_our_oldest_make_room(tmp_path):
    (tmp_path / "notes.txt").write_text("the user's own")
    kept = Recorder(tmp_path, limit_bytes=2000)
    for number in range(30):
        kept.heard(Heard(number, "tcp://a:1", "", b"x" * 50))
        wait_for(lambda: f'"received":{number},' in max(tmp_path.glob("tss-*")).read_text())  # noqa: B023
    kept.close()
    times = [line["received"] for line in lines_in(tmp_path)]
    assert times == list(range(times[0], 30)) and 12 < len(times) < 20
    assert (tmp_path / "notes.txt").exists()


def test_recording_resumes_when_the_disk_is_back(tmp_path, monkeypatch):
    monkeypatch.setattr(recorder, "RETRY_S", 0)
    monkeypatch.setattr(recorder, "FILE_S", 0)
    kept = Recorder(folder := tmp_path / "disk", limit_bytes=1e6)
    folder.rename(tmp_path / "away")
    kept.heard(Heard(1, "", "", b"lost"))
    wait_for(lambda: kept.shed and not kept.recording)
    folder.mkdir()
    kept.heard(Heard(2, "", "", b"kept"))
    kept.close()
    assert kept.recording and [line["line"] for line in lines_in(folder)] == ["kept"]


def test_a_folder_that_cannot_be_written_is_refused_at_the_start(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="cannot record there"):
        Recorder(tmp_path / "file" / "kept", 1e6)
