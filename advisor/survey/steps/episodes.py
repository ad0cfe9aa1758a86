"""Goes back to the stored reports for what the ships of each encounter really did."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from advisor.export.review.episode import Episode, Party
from advisor.survey.records import EncounterRecord
from advisor.survey.store import HOUR_S, Rows, Store, as_reports, between
from advisor.watch.core import Core
from ingest.picture import TrafficPicture
from ingest.reckoning import course_and_distance
from ingest.reports import Report, StaticReport
from ingest.target import Fix
from ingest.track import DROPPED_AT_REST_S, HISTORY_S

LEADING_REPORTS = 20  # of hers from before the encounter: enough to show her course, and which ship of a number she is


def episodes_of(
    records: Iterable[EncounterRecord], store: Store, core: Core
) -> Iterator[tuple[EncounterRecord, Episode | None]]:
    """What the ships of each encounter really did.

    For records in order of time. None where a ship's reports make no track. `core` gives the plane and domains.
    """
    for _, group in groupby(records, lambda record: record.raised // HOUR_S):
        some = list(group)
        mmsis = {mmsi for record in some for mmsi in record.first.mmsis}
        start, end = some[0].raised - DROPPED_AT_REST_S, max(record.followed_until for record in some)
        rows = store.positions_of(mmsis, start, end).sort_by("mmsi").combine_chunks()
        numbers = rows["mmsi"].to_numpy()
        for record in some:
            parties = []
            for ship, fix in zip(record.ships, record.fixes, strict=True):
                first, last = np.searchsorted(numbers, [ship.mmsi, ship.mmsi + 1])
                parties.append(_party(record, ship, fix, rows.slice(first, last - first), core))
            a, b = parties
            yield record, Episode(record.first, record.last, (a, b), core.waters.plane) if a and b else None


def _party(record: EncounterRecord, ship: StaticReport, fix: Fix, rows: Rows, core: Core) -> Party | None:
    """One ship's track in an episode.

    Her reports go through a picture of their own, which leaves out the false ones as the core's did.
    """
    picture, raised = TrafficPicture(), record.raised
    hers = list(as_reports(between(rows, raised - DROPPED_AT_REST_S, record.followed_until)))
    since = next((k for k, report in enumerate(hers) if (report.time or 0.0) > raised), len(hers))
    for report in (ship, *hers[max(0, since - LEADING_REPORTS) : since]):
        picture.update(report, report.time or raised)
    targets = filter(None, (picture.target(key, raised) for key in picture.keys_of(ship.mmsi)))
    if not (target := min(targets, key=lambda each: course_and_distance(each.history[-1], fix)[1], default=None)):
        return None
    forecast = core.detector.forecaster.forecast(target)
    party = Party(target, forecast.as_ship(forecast.likeliest, raised))
    _follow(party, picture, hers[since:])
    return party


def _follow(party: Party, picture: TrafficPicture, reports: list[Report]) -> None:
    """Take her fixes from the picture before it forgets them."""
    for report, later in zip(reports, [*reports[1:], None], strict=False):
        picture.update(report, now := report.time or 0.0)
        due = later is None or (later.time or 0.0) - party.fixes[-1].time > HISTORY_S / 2
        if due and (target := picture.target(party.target.key, now)):
            party.follow(target)
