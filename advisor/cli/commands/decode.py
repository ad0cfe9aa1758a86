"""`tss-advisor decode`: the reports in a log."""

import json
import sys
from pathlib import Path

from advisor.cli.logs import DateOrderFlag, LogsArgument, StartFlag, open_logs
from advisor.cli.output import JsonFlag, for_a_person, print_lines
from ingest.formats.json_reports import as_document
from ingest.formats.times import iso_time
from ingest.logs.reading import decode_logs
from ingest.reports import PositionReport, Report, StaticReport


def decode(
    logs: LogsArgument, date_order: DateOrderFlag = None, start: StartFlag = None, as_json: JsonFlag = False
) -> None:
    """Print the ships' reports in AIS logs. The format is recognised, and several logs are merged in time.

    Example: tss-advisor decode monday.nmea.gz aisdk-2024-05-07.zip
    """
    in_words = for_a_person(as_json)
    may_be_live = not all(Path(log).is_file() or Path(log).is_dir() for log in logs)
    encode = json.JSONEncoder(allow_nan=False, check_circular=False).encode
    with open_logs(logs, date_order, start, decode_logs, bar=not sys.stdout.isatty()) as reports:
        for report in reports:
            if in_words:
                print_lines(_in_words(report))
            else:
                sys.stdout.write(f"{encode(as_document(report))}\n")
                if may_be_live:  # for a file, a write for each report would take as long as decoding it
                    sys.stdout.flush()
        sys.stdout.flush()


def _in_words(report: Report) -> str:
    time = "no time" if report.time is None else iso_time(int(report.time))
    parts = _motion(report) if isinstance(report, PositionReport) else _particulars(report)
    return "  ".join([time, f"{report.mmsi:09}", *filter(None, parts)])


def _motion(report: PositionReport) -> list[str]:
    lat, lon = report.lat, report.lon
    return [
        "no position"
        if lat is None or lon is None
        else f"{abs(lat):08.5f}{'S' if lat < 0 else 'N'} {abs(lon):09.5f}{'W' if lon < 0 else 'E'}",
        _shown("{:4.1f} kn", report.sog_kn),
        _shown("course {:05.1f}", report.cog_deg),
        _shown("heading {:03.0f}", report.heading_deg),
        _shown("turning {:+.0f} deg/min", report.turn_deg_min or None),
        "class B" if report.class_b else (report.status or "").replace("_", " "),
        "no satellite fix" if report.gnss_lost else "",
        {True: "distress status", False: "beacon under test", None: ""}[report.beacon_active],
    ]


def _particulars(report: StaticReport) -> list[str]:
    return [
        report.name or "",
        _shown("call sign {}", report.call_sign),
        _shown("{:g} m long", report.length_m),
        _shown("{:g} m wide", report.beam_m),
        _shown("type {}", report.ship_type),
        _shown("bound for {}", report.destination),
    ]


def _shown(form: str, value: object) -> str:
    return "" if value is None else form.format(value)
