"""The third step of a survey: the encounters of one cut become rows of the table, with how the ships really passed."""

from dataclasses import dataclass
from functools import cached_property

import pyarrow as pa
import pyarrow.parquet

from advisor.files.errors import InputError
from advisor.survey.records import EncounterRecord, Encounters
from advisor.survey.setup import Setup
from advisor.survey.steps.episodes import episodes_of
from advisor.survey.store import Store
from advisor.survey.table import COLUMNS, Table, row_of, write_parquet
from advisor.survey.workspace import key_of


@dataclass(frozen=True)
class MeasureJob:
    """The encounters that were raised in one cut."""

    setup: Setup
    store: Store
    cut_key: str
    joined: list[EncounterRecord]  # those that later cuts finished; the rest are in the cut's own file

    @cached_property
    def key(self) -> str:
        return key_of("rows", self.cut_key, self.store.keys, Encounters(records=self.joined).model_dump_json())

    def records(self) -> list[EncounterRecord]:
        """In order of time."""
        workspace = self.store.workspace
        if not (finished := workspace.load(self.cut_key, Encounters, "encounters")):
            raise InputError(f"{workspace.folder}: a file in it is missing or damaged. Delete it to start afresh")
        return sorted([*finished.records, *self.joined], key=lambda record: (record.raised, record.first.id))

    def done_before(self) -> Table | None:
        try:
            with pa.parquet.ParquetFile(self.store.workspace.table(self.key)) as file:
                return file.read()
        except (OSError, pa.ArrowException):
            return None

    def run(self) -> Table:
        records = self.records()
        episodes = episodes_of(records, self.store, self.setup.core()) if records else ()
        table = pa.Table.from_pylist([row_of(*each) for each in episodes], COLUMNS)
        write_parquet(table, self.store.workspace.table(self.key))
        return table
