"""The table of encounters: its columns, the row for one encounter, and its files."""

import csv
import re
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet

from advisor.export.review.episode import Episode
from advisor.messages.published import EncounterMessage, place, utc
from advisor.sea.units import NM
from advisor.survey.records import EncounterRecord
from advisor.survey.steps.actions import first_action
from advisor.survey.workspace import replacing

Table = Any  # an Arrow table with COLUMNS
Row = dict[str, Any]

_TIME, _TEXT, _NUMBER, _WHOLE = pa.timestamp("ms", "UTC"), pa.string(), pa.float64(), pa.int64()
_OF_A_SHIP = {
    "mmsi_{}": _WHOLE,
    "name_{}": _TEXT,
    "ship_type_{}": _WHOLE,
    "length_{}_m": _NUMBER,
    "speed_{}_kn": _NUMBER,
    "role_{}": _TEXT,
}
COLUMNS = pa.schema(
    {"id": _TEXT, "raised": _TIME, "ended": _TIME, "reason": _TEXT, "kind": _TEXT, "level": _TEXT}
    | {name.format(ship): kind for ship in "ab" for name, kind in _OF_A_SHIP.items()}
    | {"lat": _NUMBER, "lon": _NUMBER, "predicted_cpa_m": _WHOLE, "predicted_tcpa_s": _WHOLE}
    | {"real_cpa_m": _WHOLE, "real_cpa_time": _TIME, "seen_past": pa.bool_()}
    | {"first_to_act": _WHOLE, "action_time": _TIME, "action": _TEXT}
)

# A spreadsheet may take a name that does not begin with a letter for a formula, a number or a date. Where it splits
# lines at semicolons, what follows one is a cell too.
_NOT_PLAIN_TEXT = re.compile(r"^(?![^\W\d_])|(?<=;)(?=[\s\"]*[=+\-@\uff1d\uff0b\uff0d\uff20])")


def row_of(record: EncounterRecord, episode: Episode | None) -> Row:
    first, last = record.first, record.last
    row: Row = {"id": first.id, "raised": first.time, "kind": first.kind.value, "level": record.level.value}
    row |= {"ended": last.time if last.ended else None, "reason": last.reason, "lat": first.lat, "lon": first.lon}
    row |= {"predicted_cpa_m": round(first.cpa_nm * NM), "predicted_tcpa_s": round(first.tcpa_s), "seen_past": False}
    for letter, ship, fix in zip("ab", record.ships, record.fixes, strict=True):
        values = (
            ship.mmsi,
            ship.name,
            ship.ship_type,
            ship.length_m,
            fix.sog_kn and round(fix.sog_kn, 1),
            _role(first, ship.mmsi),
        )
        row |= {name.format(letter): value for name, value in zip(_OF_A_SHIP, values, strict=True)}
    if episode and (passing := episode.passing):
        row |= place(episode.plane, sum(motion.position for motion in passing.motions) / 2)
        row |= {
            "real_cpa_m": round(passing.distance_m),
            "real_cpa_time": utc(passing.time),
            "seen_past": passing.complete,
        }
        actions = filter(None, (first_action(party, record.raised, passing.time) for party in episode.parties))
        if action := min(actions, default=None):
            row |= {"first_to_act": action.mmsi, "action_time": utc(action.time), "action": action.way}
    return row


def write_parquet(table: Table, path: Path) -> None:
    with replacing(path) as unfinished:
        pa.parquet.write_table(table, unfinished)


def write_csv(table: Table, path: Path) -> None:
    with replacing(path) as unfinished, unfinished.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(table.column_names)
        writer.writerows([_cell(name, value) for name, value in row.items()] for row in rows_in(table))


def rows_in(table: Table, *columns: str) -> Iterable[Row]:
    """A few thousand at a time, since a year may have millions."""
    batches = (table.select(columns) if columns else table).to_batches(max_chunksize=5000)
    return (row for batch in batches for row in batch.to_pylist())


def _role(encounter: EncounterMessage, mmsi: int) -> str:
    if mmsi in encounter.give_way:
        return "give_way"
    return "not_to_impede" if mmsi in encounter.not_to_impede else "stand_on"


def _cell(column: str, value: object) -> object:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%dT%H:%M:%SZ}"
    if isinstance(value, str) and column.startswith("name"):
        return _NOT_PLAIN_TEXT.sub("'", "".join(c if c.isprintable() else " " for c in value))
    return str(value).lower() if isinstance(value, bool) else value
