import pytest

from advisor.files.errors import InputError
from advisor.survey.logs import find_logs
from ingest.errors import IngestError


@pytest.fixture
def folder(tmp_path):
    for name in ("a.csv", "b[1].csv", "may/c.csv", "may/d.zip", "out/encounters.csv", "out/.survey/x.parquet"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("")
    return tmp_path


@pytest.mark.parametrize(
    ("arguments", "names"),
    [
        (["may/d.zip", "may", "a.csv"], ["d.zip", "c.csv", "a.csv"]),
        (["**/*.csv"], ["a.csv", "b[1].csv", "c.csv"]),
        (["m*"], ["c.csv", "d.zip"]),
        (["b[1].csv"], ["b[1].csv"]),
        (["."], ["a.csv", "b[1].csv", "c.csv", "d.zip"]),
    ],
)
def test_files_folders_and_globs_give_each_log_once_and_never_a_result(folder, arguments, names):
    found = find_logs([str(folder / each) for each in arguments], [folder / "out" / "encounters.csv"])
    assert [path.name for path in found] == names


@pytest.mark.parametrize(
    ("argument", "words"),
    [("*.nmea", "no file matches"), ("e.csv", "no such file"), ("-", "standard input"), ("a.csv", "overwritten")],
)
def test_a_slip_is_refused_before_any_work(folder, monkeypatch, argument, words):
    monkeypatch.chdir(folder)
    with pytest.raises((InputError, IngestError), match=words):
        find_logs([argument], [folder / "a.csv"])
