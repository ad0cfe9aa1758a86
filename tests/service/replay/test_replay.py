import json
import os
import pty
import subprocess
from datetime import datetime

import pytest

from tests.programs import TSS_ADVISOR, free_port, tss_advisor, wait_for
from tests.service.rig import log_of, overtaking

START = 1_700_000_000
A_YEAR_S = 365 * 86_400


@pytest.fixture
def log(tmp_path):
    path = tmp_path / "overtaking.nmea"
    path.write_text(log_of(overtaking(), START, range(0, 120, 10)))
    return path


def messages(result):
    assert result.returncode == 0, result.stderr
    return [json.loads(line) for line in result.stdout.splitlines()]


def test_a_replay_is_on_the_logs_clock_and_is_the_same_from_a_file_a_pipe_and_on_the_broker(log, harbour):
    broker, review = harbour.broker(), log.with_name("review.html")
    subscriber = harbour.subscriber(broker.port)
    printed = messages(tss_advisor("replay", log, "--chart", "gdansk", "--broker", broker.url, "--report", review))
    assert printed == messages(tss_advisor("replay", "-", "--chart", "gdansk", input=log.read_text()))

    assert {each["type"] for each in printed} == {"encounter", "advisory"}
    assert all(0 <= datetime.fromisoformat(each["time"]).timestamp() - START <= 120 for each in printed)
    subscriber.await_status("offline", "the log has ended")
    assert [
        heard.body for heard in subscriber.heard if heard.body and heard.body["type"] in ("encounter", "advisory")
    ] == printed
    assert subscriber.holds("traffic") and not subscriber.holds("advisories") and not subscriber.holds("encounters")
    assert "TEST 1" in review.read_text()


def test_a_gap_in_a_log_withdraws_the_advice_and_is_skipped(log):
    log.write_text(log.read_text() + log_of(overtaking(), START + A_YEAR_S, range(0, 120, 10)))
    printed = messages(tss_advisor("replay", log, "--chart", "gdansk", "--feed-timeout", 30))
    endings = [each for each in printed if each.get("mmsi") == 200000001 and each["state"] == "ended"]
    assert [datetime.fromisoformat(each["time"]).timestamp() - START for each in endings] == [141, A_YEAR_S + 110]


def test_at_a_speed_it_serves_the_page_and_a_signal_ends_its_advice(log, harbour):
    log.write_text(log_of(overtaking(), START, range(0, 3600, 10)))
    advisor = harbour.command("replay", log, "--chart", "gdansk", "--speed", 5)
    advisor.await_log("serving the page")
    wait_for(lambda: any(each["type"] == "advisory" for each in advisor.printed), 300)
    assert advisor.get("/")[0] == advisor.get("/healthz")[0] == 200
    assert advisor.stop() == 0
    assert advisor.printed[-1]["reason"] == "the replay was stopped"


def test_on_a_terminal_it_speaks_in_words_and_says_each_thing_once(log):
    screen, terminal = pty.openpty()
    subprocess.run([*TSS_ADVISOR, "replay", log, "--chart", "gdansk"], stdout=terminal, check=True, timeout=300)
    os.write(terminal, b"\0")
    shown = b""
    while not shown.endswith(b"\0"):
        shown += os.read(screen, 65536)
    os.close(screen), os.close(terminal)
    assert shown.count(b"TEST 1 (200000001) and TEST 2 (200000002): overtaking, CPA") == 1
    assert b"advisory   TEST 1 (200000001): " in shown and b"ended (the log has ended)" in shown


def test_a_broker_that_cannot_be_reached_is_named(log):
    broker = f"mqtt://127.0.0.1:{free_port()}"
    result = tss_advisor("replay", log, "--chart", "gdansk", "--broker", broker)
    assert result.returncode == 2 and f"error: {broker}: cannot reach the broker: connection refused" in result.stderr


def test_a_review_does_not_overwrite_the_log(log):
    before = log.read_text()
    assert tss_advisor("replay", log, "--chart", "gdansk", "--report", log).returncode == 2
    assert log.read_text() == before
