"""Lists the alerts in a log, plots each of them, and says what share of the core's time they take.

python benchmarks/alerts.py LOG... [--chart CHART] [--bbox W,S,E,N] [--plots FOLDER] [--kind KIND]
"""

import argparse
import time
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from advisor.cli.watch import prepare
from advisor.export.chart_plot import draw_chart, literal, new_figure, save_figure
from advisor.sea.geometry import heading_of
from advisor.watch.log_clock import LogClock
from ingest.logs.reading import read_logs
from ingest.reports import PositionReport
from ingest.tally import Tally

SHOWN_S = 1200  # of her track, before the alert and after it
PANELS = 12  # in one picture


class Stopwatch:
    """Adds up the processor time that some functions take."""

    seconds = 0.0

    def timed(self, function):
        def run(*arguments):
            started = time.process_time()
            function(*arguments)
            self.seconds += time.process_time() - started

        return run


def find_alerts(core, clock, reports):
    """The first message of each alert with its ship as she then was, and the last message of each by id."""
    raised, last = [], {}
    for messages in clock.play(reports):
        for message in messages:
            if message.type == "alert":
                if message.id not in last:
                    raised.append((message, core.picture.target(message.mmsi, clock.now)))
                last[message.id] = message
    return raised, last


def describe(first, last, ship):
    who = (
        f"type {ship.ship_type}, {'?' if ship.size_assumed else round(ship.length_m)} m, {ship.status}" if ship else ""
    )
    lasted = f"{(last.time - first.time).total_seconds():.0f} s, {last.reason or 'still standing'}"
    return f"{first.time:%m-%d %H:%M:%S} {first.kind} {first.level} {first.mmsi} {first.name or ''}\n{who}; {lasted}"


def plot(axes, waters, tracks, alert):
    """Her track is blue before the alert and red after it, with a stroke for each heading. Other ships are grey."""
    now, plane = alert.time.timestamp(), waters.plane
    here, reach_m = plane.point(alert.lat, alert.lon), 1500.0
    for mmsi, track in tracks.items():
        fixes = [fix for fix in track if abs(fix.time - now) <= SHOWN_S]
        if not fixes or abs(fixes[0].lat - alert.lat) > 0.5:
            continue
        points = plane.points([fix.lat for fix in fixes], [fix.lon for fix in fixes])
        if mmsi != alert.mmsi:
            axes.plot(points.real, points.imag, ".-", color="grey", markersize=2, linewidth=0.4)
            continue
        reach_m = max(reach_m, 1.1 * np.abs(points - here).max())
        colours = ["tab:blue" if fix.time <= now else "tab:red" for fix in fixes]
        axes.scatter(points.real, points.imag, 6, colours, zorder=3)
        for fix, point in list(zip(fixes, points, strict=True))[:: max(1, len(fixes) // 12)]:
            if fix.heading_deg is not None:
                bow = point + heading_of(fix.heading_deg) * reach_m / 15
                axes.plot([point.real, bow.real], [point.imag, bow.imag], "k", linewidth=0.6)
    draw_chart(axes, waters)
    axes.set_aspect("equal", adjustable="box")
    axes.plot(here.real, here.imag, "k*", zorder=4)
    axes.set(xlim=(here.real - reach_m, here.real + reach_m), ylim=(here.imag - reach_m, here.imag + reach_m))
    axes.set(xlabel="", ylabel="")


def plot_all(folder, waters, reports, raised, last):
    tracks = defaultdict(list)
    for report in reports:
        if isinstance(report, PositionReport) and report.lat is not None:
            tracks[report.mmsi].append(report)
    folder.mkdir(parents=True, exist_ok=True)
    for start in range(0, len(raised), PANELS):
        some = raised[start : start + PANELS]
        rows = -(-len(some) // 4)
        figure = new_figure(16, 4.5 * rows)
        for k, (alert, ship) in enumerate(some, 1):
            axes = figure.add_subplot(rows, 4, k)
            plot(axes, waters, tracks, alert)
            axes.set_title(
                literal(describe(alert, last[alert.id], ship).replace("\n", "|")).replace("|", "\n"), fontsize=8
            )
        save_figure(figure, folder / f"alerts-{start // PANELS + 1}.png")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("logs", nargs="+")
    parser.add_argument("--chart", action="append")
    parser.add_argument("--bbox")
    parser.add_argument("--plots", type=Path)
    parser.add_argument("--kind", help="list and plot only the alerts of this kind")
    given = parser.parse_args()
    settings, chart = prepare(None, chart=given.chart, bbox=given.bbox, no_advice=True)
    reports, core, watch = list(read_logs(given.logs, Tally())), settings.core(chart), Stopwatch()
    core.warm_up()
    core.alerts.look = watch.timed(core.alerts.look)
    started = time.process_time()
    raised, last = find_alerts(core, LogClock(core, settings.feed_timeout_s), reports)
    total_s = time.process_time() - started
    counts = Counter(alert.kind for alert, _ in raised)
    raised = [each for each in raised if given.kind in (None, each[0].kind)]
    for alert, ship in raised:
        print(ascii(describe(alert, last[alert.id], ship).replace("\n", "; "))[1:-1], "|", ascii(alert.text[9:70]))
    print(f"{len(reports):,} reports: {dict(counts) or 'no alerts'}")
    print(f"Alerts took {watch.seconds:.2f} s of the core's {total_s:.2f} s: {watch.seconds / total_s:.1%}")
    if given.plots:
        plot_all(given.plots, core.waters, reports, raised, last)


if __name__ == "__main__":
    main()
