import gzip
import json
import os
import pty
import re
import resource
import subprocess
import sys

import pytest

from advisor.chart.features import MAX_VERTICES
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.export.chart_plot import draw_chart, new_figure, plot_chart, save_figure
from advisor.files.errors import InputError
from tests.chart.drawing import FAULTS, as_osm_geojson, saved, two_lanes
from tests.programs import TSS_ADVISOR, tss_advisor


def test_the_piped_chart_reads_back_unchanged_and_doubts_go_to_standard_error(tmp_path):
    extract = saved(tmp_path, as_osm_geojson(two_lanes()) | {"name": "$\\frac{$"}, "osm.json")
    first = tss_advisor("chart", extract, "--bbox=19.9,9.9,20.1,10.1", "--plot", tmp_path / "a.png")
    assert first.returncode == 0
    assert "2 lanes, 1 separation zone" in first.stderr and "doubtful: no land or depths" in first.stderr
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert json.loads(first.stdout)["type"] == "FeatureCollection"
    assert tss_advisor("chart", saved(tmp_path, first.stdout)).stdout == first.stdout


def test_on_a_terminal_the_lanes_are_listed():
    screen, terminal = pty.openpty()
    subprocess.run([*TSS_ADVISOR, "chart", "gdansk"], stdout=terminal, stderr=subprocess.DEVNULL, check=True)
    shown = os.read(screen, 4096).decode()
    os.close(screen), os.close(terminal)
    assert "Gulf of Gdansk: 12 lanes" in shown and "041.1°" in shown and "FeatureCollection" not in shown


def test_a_bad_box_is_bad_input():
    result = tss_advisor("chart", "gdansk", "--bbox=1,2,3")
    assert (result.returncode, result.stdout) == (2, "")
    assert "--bbox=1,2,3: give four numbers" in result.stderr


def under_a_cap():
    resource.setrlimit(resource.RLIMIT_DATA, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (lambda: gzip.compress(b" " * 10_000_000) * 500, "unpacks to more than the limit of 100 MB"),
        (lambda: b"[" * 1_000_000, "nested deeper than the limit of 64"),
        (
            lambda: b'{"type": "LineString", "coordinates": [%s[0,0]]}' % (b"[0,0]," * MAX_VERTICES),
            "1,000,000 vertices",
        ),
    ],
    ids=["unpacked size", "nesting", "vertices"],
)
def test_a_chart_past_a_limit_is_refused_within_a_cap_on_memory_and_time(tmp_path, content, said):
    (tmp_path / "large").write_bytes(content())
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread reserves memory, however many cores there are
    result = tss_advisor("chart", tmp_path / "large", preexec_fn=under_a_cap, env=one_thread)
    assert result.returncode == 2
    assert said in result.stderr


def test_a_chart_drawn_under_a_plot_leaves_the_view_to_it():
    axes = new_figure().add_subplot()
    draw_chart(axes, Waters(read_chart(["gdansk"])))
    axes.plot([0, 100], [0, 100])
    assert axes.patches and axes.dataLim.bounds == (0, 0, 100, 100)


@pytest.mark.parametrize(("name", "said"), [("a.doc", "must end in .png"), ("none/a.svg", "cannot be written")])
def test_a_plot_that_cannot_be_saved_is_bad_input(tmp_path, name, said):
    with pytest.raises(InputError, match=said):
        save_figure(new_figure(), tmp_path / name)


def test_without_matplotlib_the_error_says_how_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib.figure", None)
    with pytest.raises(InputError, match=r"pip install.*plot"):
        plot_chart(Waters(read_chart(["gdansk"])), tmp_path / "a.png")


def test_the_day_chooses_the_lanes():
    result = tss_advisor("chart", FAULTS / "enc-dates/TEST.000", "--day", "2019-01-01")
    assert "3 lanes" in result.stderr and "the chart changes on 2020-06-01" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "said"),
    [(["gdansk", "--day=1/6/2030"], "--day=1/6/2030: give the year, month and day"), (["--land"], "no chart is named")],
)
def test_a_bad_day_or_no_chart_is_bad_input(arguments, said):
    result = tss_advisor("chart", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert said in result.stderr


def test_the_key_of_a_plot_tells_the_hazards_apart(tmp_path):
    plot_chart(Waters(read_chart([FAULTS / "enc-hazards/TEST.000"])), tmp_path / "a.svg")
    key = re.findall(r"<!-- ([a-z ]+) -->", (tmp_path / "a.svg").read_text())
    assert key == ["shoal", "land", "prohibited", "structure"]
