"""A dask cluster on loopback, started as a user would, and ways to run and read a survey."""

import csv
import json
import subprocess
import sys
from contextlib import ExitStack
from types import SimpleNamespace

from advisor.chart.reading import read_chart
from advisor.service.config.settings import Settings
from advisor.survey.run import Request, Survey
from ingest.logs.log import LogOptions
from tests.programs import free_port, is_listening, tss_advisor, wait_for

LEVELS = ["caution", "warning", "alarm"]


class Dask(ExitStack):
    """A `dask scheduler`, and `dask worker`s, each a process of its own."""

    def __init__(self, folder):
        super().__init__()
        port, self.workers, self._folder = free_port(), [], folder
        self.address = f"tcp://127.0.0.1:{port}"
        self.scheduler = self._start("scheduler", "--port", str(port))
        wait_for(lambda: is_listening(port), what="the dask scheduler")

    def add_worker(self):
        self.workers.append(self._start("worker", self.address, "--nthreads", "1", "--no-nanny"))

    def _start(self, *arguments):
        local = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"
        command = [sys.executable, "-m", "dask", *arguments, *local]
        process = self.enter_context(subprocess.Popen(command, cwd=self._folder, stderr=subprocess.DEVNULL))
        self.callback(process.kill)
        return process


def survey(dask, logs, chart, out, cut_minutes=360, on_progress=lambda *_: None):
    """Gives the findings, the table's rows, and for each step how many jobs were done afresh."""
    settings, afresh = Settings(chart=(str(chart),) if chart else (), no_advice=True), {}

    def note(step, done, total, before):
        afresh[step] = afresh.get(step, 0) + (done - before) * (done == total)
        on_progress(step, done, total, before)

    given = [str(log) for log in logs], out, settings, lambda day: read_chart(settings.chart, day=day), LogOptions()
    findings = Survey(Request(*given, cut_minutes and 60 * cut_minutes, scheduler=dask.address), note, print).run()
    return SimpleNamespace(findings=findings, rows=table_in(out), afresh=afresh, out=out)


def table_in(out):
    with (out / "encounters.csv").open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def gist_of(rows):
    return {row["id"]: (row["kind"], row["level"], row["ended"]) for row in rows}


def replayed(*arguments):
    """The same gist, of what `replay --no-advice` prints."""
    found = {}
    for message in map(json.loads, tss_advisor("replay", "--no-advice", *arguments, check=True).stdout.splitlines()):
        if message["type"] == "encounter":
            kind, level, _ = found.get(message["id"], (message["kind"], LEVELS[0], None))
            found[message["id"]] = kind, max(level, message["level"], key=LEVELS.index), message["time"]
    return found


def row_of(rows, *mmsis):
    (row,) = (row for row in rows if (int(row["mmsi_a"]), int(row["mmsi_b"])) == mmsis)
    return row
