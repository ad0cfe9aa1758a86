import pytest
from pytest import approx

from advisor.sea.plane import Plane
from tests.watch.replaying import FAULTS, printed

LOG = FAULTS / "23-yacht-in-a-lane.csv"


def forecasts(log):
    return printed("forecast", log, "--chart", "bornholmsgat")


def test_each_ship_has_a_forecast_at_each_whole_minute_with_weights_that_sum_to_one():
    said = forecasts(LOG)
    assert [(each["time"][14:], each["mmsi"] % 10) for each in said] == [
        (f"{minute:02}:00Z", ship) for minute in range(10) for ship in (1, 2)
    ]
    for futures in (each["futures"] for each in said):
        assert sum(future["weight"] for future in futures) == approx(1)
        for points in (future["points"] for future in futures):
            assert [point["ahead_s"] for point in points] == [300, 600, 900]
            assert 0 < points[0]["radius_m"] < points[1]["radius_m"] < points[2]["radius_m"]


def test_a_steady_ship_is_where_her_forecast_put_her_and_her_radius_shrinks_as_she_shows_it():
    said = [each["futures"][0]["points"][0] for each in forecasts(LOG) if each["mmsi"] % 10 == 1]
    row = next(line for line in LOG.read_text().splitlines() if line.startswith("200000001,2024-05-01T12:08:00"))
    assert abs(Plane(*map(float, row.split(",")[2:4])).point(said[3]["lat"], said[3]["lon"])) < 25
    assert said[-1]["radius_m"] < said[0]["radius_m"] / 2


@pytest.mark.parametrize("rows", [27, 75])
def test_a_forecast_uses_no_later_report(tmp_path, rows):
    cut = tmp_path / "cut.csv"
    cut.write_text("\n".join(LOG.read_text().splitlines()[:rows]) + "\n")
    sooner = forecasts(cut)
    assert sooner and sooner == forecasts(LOG)[: len(sooner)]
