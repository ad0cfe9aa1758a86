"""Fits the forecast's error model to recordings, and shows how well the fitted and the shipped model cover each.

    python benchmarks/forecast_errors.py --waters LOG CHART [W,S,E,N] --waters ...

Each log is used as it is, and thinned to one report in three minutes. Put the model that is printed into
advisor/prediction/errors.py to use it.
"""

import argparse
import math
from collections import defaultdict
from pathlib import Path

import numpy as np

from advisor.chart.reading import read_chart
from advisor.chart.shapes import edges_of
from advisor.chart.waters import Waters
from advisor.prediction.calibration import COVERAGE, LONGEST_GAP_S
from advisor.prediction.errors import FITTED, FIX_ERROR_M, REFERENCE_S, ErrorModel, terms_of
from advisor.risk.area import WatchedArea
from advisor.risk.settings import RiskSettings
from ingest.logs.log import LogOptions
from ingest.logs.reading import read_logs
from ingest.picture import TrafficPicture
from ingest.reports import PositionReport, Report
from ingest.tally import Tally

AHEAD_S = (180.0, 300.0, 600.0, 900.0)
THINNED_S, SAMPLED_S = 178.0, 55.0
MOST_WEIGHT = 6000  # no log counts for more than this many samples, so that one long log does not rule the fit


def samples(reports: list[Report], waters: Waters, every_s: float) -> np.ndarray:
    """Rows of: the miss of the nearest future, of the likeliest and of dead reckoning, then the model's terms."""
    settings, plane = RiskSettings(), waters.plane
    forecaster, area, picture = settings.forecaster(waters), WatchedArea(waters, settings), TrafficPicture()
    places = defaultdict(dict)
    for report in reports:
        if isinstance(report, PositionReport) and report.lat is not None:
            places[report.mmsi][report.time] = plane.point(report.lat, report.lon)
    tracks = {mmsi: (np.array(list(each)), np.array(list(each.values()))) for mmsi, each in places.items()}
    heard, sampled, rows = defaultdict(float), defaultdict(float), []
    for report in reports:
        now, mmsi, is_position = report.time, report.mmsi, isinstance(report, PositionReport)
        if is_position and now - heard[mmsi] < every_s:
            continue
        picture.update(report, now)
        heard[mmsi] = now if is_position else heard[mmsi]
        target = picture.target(mmsi, now) if is_position and now - sampled[mmsi] >= SAMPLED_S else None
        if not target or target.cog_deg is None or target.doubt:
            continue
        sampled[mmsi], forecast = now, forecaster.forecast(target)
        if not (forecast.makes_way and area.holds(forecast.position)):
            continue
        times, points = tracks[mmsi]
        velocity = plane.heading(target.lat, target.lon, target.cog_deg) * target.sog_kn * 1852 / 3600
        for ahead_s in AHEAD_S:
            k = times.searchsorted(now + ahead_s)
            if k < len(times) and times[k] - times[k - 1] < LONGEST_GAP_S:
                true = np.interp(now + ahead_s, times, points) - forecast.antenna
                misses = [abs(future.track.at(now + ahead_s).position - true) for future in forecast.futures]
                reckoned = abs(forecast.position + velocity * ahead_s - true)
                terms = (*terms_of(target, forecast.motion), math.log(ahead_s / REFERENCE_S))
                rows.append((min(misses), misses[0], reckoned, *terms))
    return np.array(rows).reshape(-1, 3 + len(FITTED))


def fit(sets: list[np.ndarray]) -> ErrorModel:
    """Quantile regression of the logarithm of the miss, by iteratively reweighted least squares."""
    rows = np.concatenate(sets)
    weights = np.concatenate([np.full(len(each), min(1.0, MOST_WEIGHT / max(len(each), 1))) for each in sets])
    terms, logs, factors = rows[:, 3:], np.log(np.maximum(rows[:, 0] - FIX_ERROR_M, 1.0)), np.array(FITTED)
    for _ in range(200):
        over = logs - terms @ factors
        pull = weights * np.where(over > 0, COVERAGE, 1 - COVERAGE) / np.maximum(np.abs(over), 0.01)
        factors += np.linalg.lstsq((terms.T * pull) @ terms, (terms.T * pull) @ over)[0]
    return ErrorModel(*factors.round(2).tolist())


def covered(rows: np.ndarray, model: ErrorModel) -> float:
    return float(np.mean(rows[:, 0] <= FIX_ERROR_M + np.exp(rows[:, 3:] @ np.array(model))))


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--waters", nargs="+", action="append", required=True)
    sets = {}
    for log, chart, *box in parser.parse_args().waters:
        waters = Waters(read_chart([chart], edges_of(box[0]) if box else None))
        reports = list(read_logs([log], Tally(), LogOptions(None, None), lambda *progress: None))
        sets[Path(log).name] = samples(reports, waters, 0.0)
        sets[f"{Path(log).name}, thinned"] = samples(reports, waters, THINNED_S)
    model = fit(list(sets.values()))
    print("| Ten minutes ahead | Forecasts | Mean miss | Dead reckoning's | Covered, shipped | Covered, this fit |")
    print("|---|--:|--:|--:|--:|--:|")
    for name, each in sets.items():
        if len(rows := each[each[:, -1] == 0]):
            misses = f"{rows[:, 1].mean():.0f} m | {rows[:, 2].mean():.0f} m"
            print(f"| {name} | {len(rows)} | {misses} | {covered(rows, FITTED):.1%} | {covered(rows, model):.1%} |")
    print(f"\nFITTED = {model}")


if __name__ == "__main__":
    main()
