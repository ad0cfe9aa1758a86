import bz2
import gzip
import io
import json
import lzma
import random
import tarfile
import zipfile
from contextlib import closing
from pathlib import Path

import pytest

from ingest.errors import IngestError
from ingest.formats.times import DateOrder
from ingest.logs import ordering
from ingest.logs.files import zstd
from ingest.logs.reading import decode_logs, read_logs
from tests.ingest.sentences import ALFA, ALFA_1, ALFA_2, BRAVO, NOON, G, decoded, position, sailed, tags

LINES = [tags(f"c:{NOON}") + G, f"{ALFA_1},{NOON + 1}", f"{ALFA_2},{NOON + 1}"]
TEXT = "\n".join(LINES) + "\n"


def zipped(**members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def tarred(content):
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w:gz") as archive:
        member = tarfile.TarInfo("day/log.nmea")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return packed.getvalue()


def stamped(seconds, mmsi=ALFA):
    return f"{NOON + seconds} {position(mmsi, **sailed(seconds % 3600))}"


def offsets(reports):
    return [report.time - NOON for report in reports]


SAVED = {
    "gzip": gzip.compress(TEXT.encode()),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "zstd": zstd.compress(TEXT.encode()),
    "tar": tarred(TEXT.encode()),
    "zip from a Mac": zipped(**{"log.nmea": TEXT, "__MACOSX/._log.nmea": "\0\5", "README": "Read me."}),
    "gzip in a zip in a zip": zipped(inner=zipped(log=gzip.compress(TEXT.encode()))),
    "packed UTF-16": gzip.compress(TEXT.encode("utf-16")),
    **{name: TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "CRLF": TEXT.replace("\n", "\r\n"),
    "CR": TEXT.replace("\n", "\r"),
    "no last line end": TEXT.strip(),
    "a title, blank lines and indents": "My log\n\n" + TEXT.replace("\n", " \n\n  "),
}


@pytest.mark.parametrize("saved", SAVED)
def test_a_log_is_read_however_it_was_saved(read, saved):
    assert read(SAVED[saved]) == decoded(*LINES)


@pytest.mark.parametrize("indent", [None, 0, 2])
@pytest.mark.parametrize("as_array", [True, False])
def test_json_is_read_however_it_is_laid_out(read, indent, as_array):
    documents = [{"note": 'a "}" {', "rxuxtime": NOON + seconds, "nmea": [G]} for seconds in range(1500)]
    text = json.dumps(documents, indent=indent) if as_array else [json.dumps(each, indent=indent) for each in documents]
    assert offsets(read(text)) == list(range(1500))


def test_several_logs_are_merged_in_time(read):
    logs = [stamped(0), stamped(20), stamped(40)], [stamped(10, BRAVO), stamped(30, BRAVO)]
    assert offsets(read(*logs)) == offsets(read(*logs, reader=decode_logs)) == [0, 10, 20, 30, 40]
    assert offsets(read(zipped(a="\n".join(logs[0]), b="\n".join(logs[1])), reader=decode_logs)) == [0, 10, 20, 30, 40]


def test_one_log_is_decoded_as_it_stands_and_replayed_in_order(read):
    log = [stamped(20), stamped(0), stamped(10)]
    assert (offsets(read(log, reader=decode_logs)), offsets(read(log))) == ([20, 0, 10], [0, 10, 20])


def test_a_folder_stands_for_its_files(save, tmp_path, tally):
    save([stamped(10)], "a"), save([stamped(0)], "b"), save("", "just-begun"), save([stamped(5)], ".hidden")
    assert offsets(read_logs([str(tmp_path)], tally)) == [0, 10]


def test_more_reports_than_memory_holds_are_still_put_in_order():
    reports = decoded(*(f"{NOON + random.Random(n).randrange(50)} {position(ALFA + n)}" for n in range(1100)), *LINES)
    sorter = ordering.Sorter(most_held=250)
    for report in reports:
        sorter.add([report])
    assert list(sorter.drain()) == sorted(reports, key=lambda report: report.time)


@pytest.mark.parametrize("error", [-3 * 3600, 3 * 3600])
@pytest.mark.parametrize("first", [0, 1], ids=["heard first", "heard second"])
def test_a_station_hours_out_is_given_the_time_of_the_rest(read, tally, error, first):
    reports = read([f"{NOON + n + error * (n % 3 == first)} {G}" for n in range(2500)])
    assert all(abs(offset - n) <= 1 for n, offset in enumerate(offsets(reports)))
    assert f"3.0 h {'ahead' if error > 0 else 'behind'}" in tally.notices[0]


def test_one_line_stamped_years_ahead_does_not_draw_the_log_out(read):
    assert offsets(read([stamped(0), stamped(10**8), stamped(20)])) == [0, 0, 20]


def test_reports_that_satellites_passed_on_late_keep_their_times(read, tally):
    late = [-3000, -2700, -2400]
    log = [stamped(seconds) for pair in zip(range(0, 30, 10), late, strict=True) for seconds in pair]
    assert offsets(read([*log, stamped(30)])) == [*late, 0, 10, 20, 30]


@pytest.mark.parametrize("starts", [(0, 7200), (7200, 0), (0, 7200, 900)])
def test_a_real_gap_and_logs_joined_in_any_order_keep_their_times(read, tally, starts):
    seconds = [start + n for start in starts for n in range(0, 100, 10)]
    assert offsets(read([stamped(each) for each in seconds])) == sorted(seconds)
    assert not tally.notices


def test_a_date_that_could_be_read_two_ways_is_settled_by_another_or_by_the_user(read):
    doubtful = f"01/05/2024 12:00:00 {G}"
    with pytest.raises(IngestError, match=r"log1, line 1: .*01/05/2024.*--date-order"):
        read([doubtful])
    assert offsets(read([doubtful], date_order=DateOrder.DAY_FIRST)) == [0]
    assert offsets(read([doubtful, f"13/05/2024 12:00:00 {G}"])) == [0, 12 * 86400]


def test_a_first_line_that_begins_in_the_middle_of_its_date_does_not_stop_the_log(read):
    assert offsets(read([f"24-05-01T12:00:00Z {G}", f"2024-05-01T12:00:00Z {G}"])) == [0, 0]


def test_a_file_cut_short_gives_what_it_has_and_is_named(read, tally):
    packed = gzip.compress("\n".join(stamped(seconds) for seconds in range(300)).encode())
    assert 100 < len(read(packed[: len(packed) * 3 // 4])) < 300
    assert "log1: it is cut short" in tally.damage[0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "it is empty"),
        ("Dear diary,\n", "line 1: no AIS found"),
        ('{"type": "FeatureCollection", "features": []}', "no AIS found"),
        (G[:-1] + "1", "1 bad checksum"),
        (zipped(**{"[Content_Types].xml": ""}), "no workbook that can be read"),
        (b"PAR1....", "Parquet"),
        (b"PK\3\4 and no more", "damaged"),
        (zipped(a=TEXT).replace(b"PK\1\2\x14\3\x14", b"PK\1\2\x14\3\x64"), "damaged"),
        (zipped(a=zipped(b=zipped(c=zipped(d=TEXT)))), "nested more than 3 deep"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_replayed_is_refused_with_its_name_and_the_cause(read, content, cause):
    with pytest.raises(IngestError, match=f"(?s)log1.*{cause}"):
        read(content)


def test_a_missing_file_is_found_out_before_any_is_read(save, tally):
    with pytest.raises(IngestError, match="nowhere: no such file"):
        read_logs([save(TEXT), "nowhere"], tally)


def test_a_full_disk_is_named_with_the_way_out(monkeypatch):
    monkeypatch.setattr(ordering.tempfile, "TemporaryFile", lambda: Path("/dev/full").open("w+b"))  # noqa: SIM115
    with closing(ordering.Sorter(most_held=2)) as sorter, pytest.raises(IngestError, match=r"no space left.*TMPDIR"):
        sorter.add(decoded(*LINES))
