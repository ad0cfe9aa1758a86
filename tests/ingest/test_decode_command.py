import gzip
import json
import os
import pty
import resource
import subprocess
from contextlib import suppress

import pytest

from ingest.lines import MAX_LINE_BYTES
from tests.ingest.logs.test_logs import zipped
from tests.ingest.sentences import ALFA, ALFA_1, ALFA_2, NOON, G, tags
from tests.programs import TSS_ADVISOR, tss_advisor

STAMPED = tags(f"c:{NOON}") + G
MEMORY_CAP_BYTES, CPU_CAP_S = 300 * 2**20, 30


def test_reports_are_json_lines_and_the_summary_counts_rejects_by_cause(save):
    log = save([STAMPED, G[:-1] + "1", ALFA_1, ALFA_2, "$GPGLL,,"])
    done = tss_advisor("decode", log)
    moving, static = map(json.loads, done.stdout.splitlines())
    assert moving.items() >= {"type": "position", "time": "2024-05-01T12:00:00Z", "mmsi": ALFA, "lat": 51}.items()
    assert static.items() >= {"type": "static", "name": "TEST ALFA", "length_m": 180, "ship_type": 70}.items()
    assert done.returncode == 0
    assert done.stderr.splitlines() == [
        "5 lines read, 2 reports used, 1 line with no ship's report, 1 rejected:",
        f"  1 bad checksum, first at {log}, line 2",
    ]


def test_on_a_terminal_reports_are_in_words_and_a_name_cannot_drive_it(save):
    log = save([STAMPED, json.dumps({"type": "static", "mmsi": ALFA, "name": "\x1b]0;owned\x07"})])
    screen, terminal = pty.openpty()
    with subprocess.Popen([*TSS_ADVISOR, "decode", log], stdout=terminal, stderr=terminal):
        os.close(terminal)
        shown = b""
        with suppress(OSError):
            while chunk := os.read(screen, 4096):
                shown += chunk
    os.close(screen)
    assert b"2024-05-01T12:00:00Z  200000001  51.00000N 001.50000E  12.0 kn  course 045.0" in shown
    assert rb"\x1b]0;owned" in shown


@pytest.mark.parametrize("pack", [gzip.compress, lambda text: zipped(log=text)], ids=["gzip", "zip"])
def test_standard_input_may_be_packed(pack):
    done = subprocess.run([*TSS_ADVISOR, "decode", "-"], input=pack(G.encode()), capture_output=True, timeout=300)
    assert json.loads(done.stdout)["mmsi"] == ALFA


def test_a_live_pipe_is_decoded_while_it_is_still_open():
    with subprocess.Popen([*TSS_ADVISOR, "decode", "-"], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as decode:
        decode.stdin.write(f"{G}\n".encode())
        decode.stdin.flush()
        assert json.loads(decode.stdout.readline())["time"] is None


def test_a_file_cut_short_is_decoded_as_far_as_it_goes_and_is_bad_input(save):
    done = tss_advisor("decode", save(gzip.compress(f"{STAMPED}\n".encode())[:-6]))
    assert (done.returncode, len(done.stdout.splitlines())) == (2, 1)
    assert "log: it is cut short" in done.stderr


def test_a_start_that_is_no_time_is_bad_input(save):
    done = tss_advisor("decode", save([G]), "--start", "noon")
    assert done.returncode == 2
    assert '--start: "noon"' in done.stderr


def capped():
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP_BYTES, MEMORY_CAP_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (CPU_CAP_S, CPU_CAP_S))


@pytest.mark.parametrize("filling", [b"\0", b"\n"])
def test_a_small_file_that_unpacks_to_gigabytes_is_refused(save, filling):
    done = tss_advisor("decode", save(gzip.compress(filling * 2**23) * 500), preexec_fn=capped)
    assert done.returncode == 2
    assert "unpacks to over 500 times its size" in done.stderr


def test_a_line_longer_than_memory_is_rejected_and_the_next_is_read(tmp_path):
    with (tmp_path / "log").open("wb") as log:
        log.seek(MEMORY_CAP_BYTES + MAX_LINE_BYTES)
        log.write(f"\n{STAMPED}\n".encode())
    done = tss_advisor("decode", tmp_path / "log", preexec_fn=capped)
    assert json.loads(done.stdout)["mmsi"] == ALFA
    assert "1 line too long" in done.stderr
