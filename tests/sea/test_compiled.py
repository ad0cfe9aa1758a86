import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

PROGRAM = """
import json
from advisor.sea.compiled import cache_trouble, kernel

@kernel
def twice(x):
    return 2 * x

print(json.dumps([twice(2), sum(twice.stats.cache_hits.values()), cache_trouble()]))
"""


@pytest.fixture
def start(tmp_path):
    """Starts a program that can write neither beside itself nor in its home: a file is in the way, even for root."""
    (tmp_path / "program.py").write_text(PROGRAM)
    (tmp_path / "__pycache__").touch()
    (tmp_path / "temp").mkdir()
    nowhere = str(tmp_path / "__pycache__" / "nowhere")
    homeless = {"HOME": nowhere, "XDG_CACHE_HOME": nowhere, "NUMBA_CACHE_DIR": "", "TMPDIR": str(tmp_path / "temp")}

    def start(**more):
        output = subprocess.check_output([sys.executable, tmp_path / "program.py"], env=os.environ | homeless | more)
        result, cache_hits, trouble = json.loads(output)
        assert result == 4
        return cache_hits, trouble

    return start


def test_a_cache_folder_that_can_be_written_is_no_trouble(tmp_path, start):
    assert [start(NUMBA_CACHE_DIR=str(tmp_path / "cache")) for _ in range(2)] == [(0, None), (1, None)]


def test_a_read_only_install_keeps_its_code_among_the_temporary_files_and_says_so(tmp_path, start):
    (first, trouble), (second, _) = start(), start()
    assert (first, second) == (0, 1)
    assert f"kept in {tmp_path / 'temp'}" in trouble and "set NUMBA_CACHE_DIR" in trouble


def test_a_folder_that_others_can_write_is_not_trusted_and_the_cause_is_named(tmp_path, start):
    shared = tmp_path / "temp" / f"tss-advisor-compiled-{os.getuid()}"
    shared.mkdir()
    shared.chmod(0o777)
    _, trouble = start()
    assert trouble.startswith("every start compiles") and "is not this user's alone" in trouble
    assert not any(shared.iterdir())


@pytest.mark.parametrize("edited", ["advisor/planning/live/problem.py", "ingest/track.py"])
def test_an_edit_anywhere_in_the_source_is_never_run_from_the_old_cache(tmp_path, edited):
    for package in ("advisor", "ingest"):
        shutil.copytree(Path(__file__).parents[2] / package, tmp_path / package, ignore=lambda *_: ["__pycache__"])
    module, original = edited.removesuffix(".py").replace("/", "."), (tmp_path / edited).read_text()
    (tmp_path / "program.py").write_text(
        PROGRAM.replace("2 * x", "FACTOR * x").replace("json", f"json; from {module} import FACTOR", 1)
    )

    def result_and_hits(factor):
        (tmp_path / edited).write_text(f"{original}FACTOR = {factor}\n")
        return json.loads(subprocess.check_output([sys.executable, "-B", tmp_path / "program.py"]))[:2]

    assert [result_and_hits(factor) for factor in (2, 2, 3)] == [[4, 0], [4, 1], [6, 0]]
