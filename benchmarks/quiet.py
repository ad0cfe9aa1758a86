"""Count the pairs that are raised and the close passes that are warned of, beside a plain CPA alarm.

    python benchmarks/quiet.py LOG... [--chart CHART]... [--every 60] [--no-sizes] [--plots FOLDER]

The plain alarm is a CPA under 0.5 NM within 15 minutes, both ships above 2 knots, in the same watched area. With no
chart, everything is watched. What really happened is read from the whole recording, before any thinning.
"""

import argparse
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import shapely

from advisor.chart.model import Chart
from advisor.chart.reading import read_chart
from advisor.chart.waters import Waters
from advisor.export.chart_plot import draw_chart, literal, new_figure, save_figure
from advisor.messages.level import Level
from advisor.messages.published import EncounterMessage
from advisor.risk.area import WatchedArea
from advisor.risk.settings import RiskSettings
from advisor.sea.plane import Plane
from advisor.sea.units import KNOT, NM
from advisor.service.logs import start_logging
from advisor.watch.core import Core
from ingest.logs.reading import read_logs
from ingest.picture import TrafficPicture
from ingest.reports import PositionReport, Report, StaticReport
from ingest.tally import Tally
from ingest.target import Target
from ingest.track import Outcome

LOOK_EVERY_S, PLAIN_EVERY_S, TRUTH_EVERY_S = 2, 10, 2
PLAIN_CPA_M, PLAIN_TCPA_S, PLAIN_KN = 0.5 * NM, 900, 2
CLOSE_PASS_M = 200
LONGEST_GAP_S = 200  # a track is not interpolated over a longer silence
COMPANY_M, COMPANY_S, COMPANY_KN = 400, 300, 2
PILOT_TYPE = 50

Pair = tuple[int, int]


@dataclass
class Run:
    plain: dict[Pair, list[float]] = field(default_factory=lambda: defaultdict(list))  # at which looks each was raised
    active: dict[Pair, list[float]] = field(default_factory=lambda: defaultdict(list))  # likewise, by the advisor
    alarms: set[Pair] = field(default_factory=set)
    raised: dict[str, EncounterMessage] = field(default_factory=dict)  # the first message of each encounter
    ships: dict[int, Target] = field(default_factory=dict)


def degraded(reports: Iterable[Report], every_s: float, sizes: bool) -> Iterator[Report]:
    """As a feed gives them that passes on one position in so many seconds, and perhaps no static reports."""
    last: dict[int, float] = {}
    for report in reports:
        if isinstance(report, StaticReport):
            if sizes:
                yield report
        elif report.time - last.get(report.mmsi, -np.inf) >= every_s:
            last[report.mmsi] = report.time
            yield report


def plain_alarm(targets: list[Target], plane: Plane, area: WatchedArea) -> set[Pair]:
    moving = [t for t in targets if (t.sog_kn or 0) > PLAIN_KN and t.cog_deg is not None]
    places = plane.points([t.lat for t in moving], [t.lon for t in moving])
    velocities = np.array([plane.heading(t.lat, t.lon, t.cog_deg) * t.sog_kn * KNOT for t in moving], complex)
    watched = np.array([area.holds(place) for place in places], bool)
    i, j = np.nonzero(watched[:, None] & (np.arange(len(moving))[:, None] != np.arange(len(moving))))
    apart, closing = places[j] - places[i], velocities[j] - velocities[i]
    tcpa = -(apart * closing.conj()).real / np.maximum(abs(closing) ** 2, 1e-9)
    alarmed = (tcpa >= 0) & (tcpa <= PLAIN_TCPA_S) & (abs(apart + closing * tcpa) < PLAIN_CPA_M)
    return {tuple(sorted((moving[a].mmsi, moving[b].mmsi))) for a, b in zip(i[alarmed], j[alarmed], strict=True)}


def watch(reports: Iterable[Report], waters: Waters) -> Run:
    core, run = Core(waters.chart, advice=None, plane=waters.plane), Run()
    look_at, plain_at, area = -np.inf, -np.inf, core.detector.area
    for report in reports:
        while look_at <= report.time:
            now = look_at if len(core.picture) else report.time
            for message in core.tick(now):
                if isinstance(message, EncounterMessage):
                    run.raised.setdefault(message.id, message)
            for conflict in core.detector.conflicts:
                run.active[conflict.pair].append(now)
                run.alarms.update([conflict.pair] * (conflict.level is Level.ALARM))
            if now >= plain_at:
                targets = core.picture.targets(now, area.box)
                run.ships.update((target.mmsi, target) for target in targets)
                for pair in plain_alarm(targets, waters.plane, area):
                    run.plain[pair].append(now)
                plain_at = now + PLAIN_EVERY_S
            look_at = now + LOOK_EVERY_S
        core.hear(report, report.time)
    return run


class Truth:
    """Where each ship really was, interpolated between her reports."""

    def __init__(self, reports: list[Report], waters: Waters, area: WatchedArea) -> None:
        picture, fixes = TrafficPicture(), defaultdict(list)
        self.types = {r.mmsi: r.ship_type for r in reports if isinstance(r, StaticReport) and r.ship_type}
        for r in reports:
            near = (
                isinstance(r, PositionReport) and r.lat is not None and (not area.box or area.box.holds(r.lat, r.lon))
            )
            if near and picture.update(r, r.time) is Outcome.ACCEPTED:
                sog_kn = picture.target(r.mmsi, r.time).sog_kn or 0
                fixes[r.mmsi].append((r.time, waters.plane.point(r.lat, r.lon), sog_kn))
        self.tracks = {mmsi: tuple(map(np.array, zip(*track, strict=True))) for mmsi, track in fixes.items()}
        self._area, self._span = area, (reports[0].time, reports[-1].time)

    def at(self, mmsi: int, times: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Her places, NaN where they are not known, and the lesser of the knots that she reported before and after."""
        heard, places, speeds = self.tracks[mmsi]
        after = np.clip(heard.searchsorted(times), 1, len(heard) - 1)
        known = (times >= heard[0]) & (times <= heard[-1]) & (heard[after] - heard[after - 1] <= LONGEST_GAP_S)
        return np.where(known, np.interp(times, heard, places), np.nan), np.minimum(speeds[after - 1], speeds[after])

    def close_passes(self) -> dict[Pair, tuple[float, float]]:
        """When, and how close, pairs first passed within 200 m in the watched area with both above 2 knots."""
        mmsis, passes = sorted(m for m, track in self.tracks.items() if track[2].max() > PLAIN_KN), {}
        for start in np.arange(*self._span, 600) if mmsis else ():
            times = np.arange(start, start + 600, TRUTH_EVERY_S)
            places = np.array([np.where(kn > PLAIN_KN, at, np.nan) for at, kn in (self.at(m, times) for m in mmsis)])
            for time, column in zip(times, places.T, strict=True):
                rows = np.flatnonzero(~np.isnan(column))
                points = shapely.points(column[rows].real, column[rows].imag)
                for i, j in rows[shapely.STRtree(points).query(points, "dwithin", CLOSE_PASS_M)].T:
                    if i < j and self._area.holds(column[i]):
                        pair, metres = (mmsis[i], mmsis[j]), abs(column[i] - column[j])
                        then, least = passes.get(pair, (time, np.inf))
                        if metres < least and time - then <= COMPANY_S:
                            passes[pair] = time, metres
        return passes

    def are_independent(self, pair: Pair, time: float) -> bool:
        """Neither is a pilot boat, and they did not go together for the 5 minutes up to, or from, this time."""
        if PILOT_TYPE in (self.types.get(pair[0]), self.types.get(pair[1])):
            return False
        for start in (time - COMPANY_S, time):
            times = np.arange(start, start + COMPANY_S, TRUTH_EVERY_S)
            apart = self.at(pair[0], times)[0] - self.at(pair[1], times)[0]
            apart = apart[~np.isnan(apart)]
            seconds = len(apart) * TRUTH_EVERY_S
            if (
                seconds >= 60
                and abs(apart).max() < COMPANY_M
                and abs(apart[-1] - apart[0]) < COMPANY_KN * KNOT * seconds
            ):
                return False
        return True

    def closest(self, pair: Pair, start: float) -> tuple[float, float]:
        """When and how close, in the half hour from `start`; NaN if the two were not both heard."""
        times = np.arange(start, start + 1800, TRUTH_EVERY_S)
        ranges = abs(self.at(pair[0], times)[0] - self.at(pair[1], times)[0])
        return (start, np.nan) if np.isnan(ranges).all() else (times[np.nanargmin(ranges)], np.nanmin(ranges))


def warning_s(raised: dict[Pair, list[float]], pair: Pair, time: float) -> float | None:
    """How long before they were closest the pair was first raised, within that meeting; None if it was not."""
    looks = [look for look in raised.get(pair, ()) if time - 2 * PLAIN_TCPA_S <= look <= time + LOOK_EVERY_S]
    return time - looks[0] if looks else None


def describe(ship: Target) -> str:
    size = "size unknown" if ship.size_assumed else f"{ship.length_m:.0f} m"
    return f"{ship.name or ship.mmsi} (type {ship.ship_type}, {size})"


def plot(cases: list[tuple[Pair, float, str]], run: Run, truth: Truth, waters: Waters, folder: Path, name: str) -> None:
    """Twelve to a sheet: the tracks, with a ring where each ship was then and a dot where they were closest."""
    folder.mkdir(parents=True, exist_ok=True)
    for first in range(0, len(cases), 12):
        figure = new_figure(20, 15)
        for k, (pair, time, words) in enumerate(cases[first : first + 12], 1):
            axes = figure.add_subplot(3, 4, k)
            draw_chart(axes, waters)
            closest_at, metres = truth.closest(pair, time)
            for mmsi, colour in zip(pair, ("tab:red", "tab:blue"), strict=True):
                heard, places, _ = truth.tracks[mmsi]
                shown = places[(heard > time - 300) & (heard < closest_at + 300)]
                axes.plot(shown.real, shown.imag, ".-", color=colour, ms=2, label=literal(describe(run.ships[mmsi])))
                for when, face in ((time, "none"), (closest_at, colour)):
                    place = np.interp(when, heard, places)
                    axes.plot(place.real, place.imag, "o", color=colour, markerfacecolor=face, ms=9)
            axes.set_title(f"{words}\nreally {metres:.0f} m after {closest_at - time:.0f} s", fontsize=10)
            axes.legend(fontsize=8)
        save_figure(figure, folder / f"{name}-{first // 12 + 1}.png")


def score(reports: list[Report], chart: Chart, every_s: float, sizes: bool, plots: Path | None) -> None:
    places = [(r.lat, r.lon) for r in reports if isinstance(r, PositionReport) and r.lat is not None]
    waters = Waters(chart, None if chart.parts else Plane(*np.median(places, axis=0)))
    run = watch(degraded(reports, every_s, sizes), waters)
    truth = Truth(reports, waters, WatchedArea(waters, RiskSettings()))
    passes = truth.close_passes()
    independent = {pair: found for pair, found in passes.items() if truth.are_independent(pair, found[0])}
    print(f"{len(run.ships)} ships, {(reports[-1].time - reports[0].time) / 60:.0f} minutes")
    print(f"  passed within {CLOSE_PASS_M} m: {len(passes)} pairs, {len(independent)} of them independent")
    for name, raised in (("plain alarm", run.plain), ("advisor", run.active)):
        warnings = {pair: warning_s(raised, pair, time) for pair, (time, _) in independent.items()}
        missed, ahead = [pair for pair, s in warnings.items() if s is None], [s for s in warnings.values() if s]
        print(f"  {name}: {len(raised)} pairs raised, {len(missed)} close passes missed")
        if ahead:
            median_s, late_s = np.percentile(ahead, [50, 10])
            print(f"    warned {median_s:.0f} s ahead at the median, and {late_s:.0f} s at the 10th percentile")
    kinds = Counter(each.kind.value for each in run.raised.values())
    print(f"    {len(run.raised)} encounters {dict(kinds)}; {len(run.alarms)} pairs were alarms")
    for pair in missed:
        time, metres = independent[pair]
        later = "; raised at another time" if pair in run.active else ""
        alarmed = "" if pair in run.plain else "; the plain alarm missed it too"
        ships = " and ".join(describe(run.ships[mmsi]) for mmsi in pair)
        print(f"    missed {ships}: {metres:.0f} m, {time - reports[0].time:.0f} s in{later}{alarmed}")
    if plots:
        words = "{0.kind}: {0.cpa_nm} NM in {0.tcpa_s:.0f} s, {0.approach_factor:.2f}"
        cases = [(each.mmsis, each.time.timestamp(), words.format(each)) for each in run.raised.values()]
        plot(cases, run, truth, waters, plots, "raised")
        plot([(pair, independent[pair][0] - 60, "missed") for pair in missed], run, truth, waters, plots, "missed")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("logs", nargs="+")
    parser.add_argument("--chart", action="append", help="a file or a bundled chart; may be repeated")
    parser.add_argument("--every", type=float, default=0, metavar="S", help="pass on one position a ship in S seconds")
    parser.add_argument("--no-sizes", action="store_true", help="withhold static reports: sizes, types and names")
    parser.add_argument("--plots", type=Path, metavar="FOLDER", help="draw each encounter raised, and each pass missed")
    given = parser.parse_args()
    start_logging("error")
    chart = read_chart(given.chart) if given.chart else Chart()
    reports = list(read_logs(given.logs, Tally()))
    score(reports, chart, given.every, not given.no_sizes, given.plots)


if __name__ == "__main__":
    main()
