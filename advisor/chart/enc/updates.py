"""Finds the update files of a base cell, and works out from their headers which of them to apply."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from advisor.chart.enc.iso8211 import Header, read_header
from advisor.files.errors import InputError
from advisor.files.packed import MAX_BYTES, read_bytes


class CancelledCellError(InputError):
    """The cell's producer has withdrawn it."""


class Cell(NamedTuple):
    """A base cell with the updates that follow it, in order."""

    name: str  # of the base cell's file
    base: bytes
    updates: list[bytes]
    edition: int
    update: int  # the number of the last one, once all are applied
    doubts: list[str]


def cell_with_updates(name: str, files: Mapping[str, bytes]) -> Cell:
    """The base cell of that name among `files`, with its updates from the same zip or from the disk."""
    base, doubts = read_header(files[name], name), []
    if base.is_update:
        raise InputError(f"{name}: this is update {base.update} of a cell; give the base cell, which ends in .000")
    found = _updates_on_disk(Path(name)) if Path(name).is_file() else _updates_in_zip(name, files)
    headers = {file: read_header(content, file) for file, content in found.items()}
    _refuse_if_cancelled(name, base, headers)
    wanted: dict[int, bytes] = {}
    for file, header in headers.items():
        if header.cell != base.cell:
            raise InputError(f"{file}: this update is for the cell {header.cell:.20}, not for {base.cell:.20}")
        if header.edition > base.edition:
            raise InputError(
                f"{file}: this update is for edition {header.edition}, but {Path(name).name} is edition "
                f"{base.edition}; get the base cell of the new edition"
            )
        if header.edition < base.edition:
            doubts.append(f"{Path(file).name} is left out, as it is for an edition before this one, {base.edition}")
        elif header.update > base.update and wanted.setdefault(header.update, found[file]) != found[file]:
            raise InputError(f"{file}: another file is update {header.update} of this cell too, and the two differ")
        if f".{header.update:03}" not in Path(file).suffixes:
            doubts.append(f"{Path(file).name} is taken for update {header.update}, as its header says, not its name")
    numbers = range(base.update + 1, base.update + 1 + len(wanted))  # a re-issue includes the earlier ones
    if missing := [number for number in numbers if number not in wanted]:
        raise InputError(f"{name}: update .{missing[0]:03} is missing, so the later ones cannot be applied")
    return Cell(name, files[name], [wanted[k] for k in numbers], base.edition, base.update + len(wanted), doubts)


def superseded(cells: Mapping[str, bytes]) -> list[str]:
    """The base cells of which a later edition or re-issue is there too, under the same file name."""
    headers = {name: read_header(content, name) for name, content in cells.items()}
    oldest_first = sorted(cells, key=lambda name: (headers[name].edition, headers[name].update))
    newest = {Path(name).name.upper(): name for name in oldest_first}
    return [name for name in cells if name not in newest.values()]


def _refuse_if_cancelled(name: str, base: Header, updates: Mapping[str, Header]) -> None:
    """A cancellation that is older than the base cell was for an earlier edition."""
    for file, header in {name: base, **updates}.items():
        if header.edition == 0 and header.cell == base.cell and not header.issued < base.issued:
            raise CancelledCellError(
                f"{name}: this cell is cancelled by {Path(file).name}; get the cell that replaces it"
            )


def _is_update_of(cell: str | Path, file: str | Path) -> bool:
    pattern = re.escape(Path(cell).name.split(".")[0]) + r"\.(?!000)\d\d\d(\.gz|\.bz2)?"
    return bool(re.fullmatch(pattern, Path(file).name, re.IGNORECASE))


def _updates_in_zip(cell: str, files: Mapping[str, bytes]) -> dict[str, bytes]:
    return {name: content for name, content in files.items() if _is_update_of(cell, name)}


def _updates_on_disk(cell: Path) -> dict[str, bytes]:
    """A cell's update files: beside it, and in the numbered folders that an exchange set has for them."""
    own = cell.resolve().parent
    folders = {own, *(folder for folder in own.parent.glob("[0-9]*") if folder.name.isdigit())}
    updates, room = {}, MAX_BYTES
    for path in sorted(path for folder in folders for path in folder.glob("*") if _is_update_of(cell, path)):
        updates[str(path)] = read_bytes(path)
        if (room := room - len(updates[str(path)])) < 0:
            raise InputError(f"{cell}: its updates come to more than the limit of {MAX_BYTES // 10**6} MB")
    return updates
