"""Every verdict that the traffic picture passes on real traffic, as it was heard and thinned, and what a report costs.

python benchmarks/integrity.py RECORDING...
"""

import re
import sys
import time
from collections import Counter, defaultdict
from pathlib import Path

from ingest.formats.times import iso_time
from ingest.logs.reading import read_logs
from ingest.picture import TrafficPicture
from ingest.reports import PositionReport
from ingest.tally import Tally
from ingest.track import Outcome

THINNED_TO_S = 180


def thinned(reports):
    last = {}
    for report in reports:
        if isinstance(report, PositionReport):
            if report.time - last.get(report.mmsi, 0) < THINNED_TO_S:
                continue
            last[report.mmsi] = report.time
        yield report


def verdicts(reports):
    """The times at which each verdict stood on each MMSI, and the count of outcomes."""
    picture, found = TrafficPicture(), defaultdict(list)
    for report in reports:
        picture.update(report, report.time)
        for target in filter(None, (picture.target(key, report.time) for key in picture.take_reported())):
            said = [
                target.doubt and "doubt: " + re.sub(r"[\d.]+ (kn|NM)", r"N \1", target.doubt),
                target.shares_mmsi and "shares her MMSI",
                target.only_drifts and f"only drifts: {target.name}",
            ]
            for verdict in filter(None, said):
                found[target.mmsi, verdict].append(report.time)
        for beacon in picture.beacons(report.time):
            found[beacon.mmsi, f"beacon, active: {beacon.active}"].append(report.time)
    return found, picture.outcomes


def microseconds_a_report(reports):
    picture, started = TrafficPicture(), time.process_time()
    for report in reports:
        picture.update(report, report.time)
    return 1e6 * (time.process_time() - started) / len(reports)


def main(paths):
    for path in paths:
        heard = list(read_logs([path], Tally()))
        for how, reports in (("as heard", heard), ("thinned", list(thinned(heard)))):
            found, outcomes = verdicts(reports)
            ships = Counter(report.mmsi for report in reports)
            print(
                f"{Path(path).name}, {how}: {len(ships):,} MMSIs, {len(reports):,} reports, {len(found)} verdicts, "
                f"{outcomes[Outcome.FROZEN]} frozen fixes, {microseconds_a_report(reports):.1f} µs a report"
            )
            for (mmsi, verdict), times in found.items():
                print(f"  {mmsi:9} from {iso_time(int(times[0]))} for {times[-1] - times[0]:4.0f} s  {verdict}")


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
