"""Just enough of ISO 8211, the file format under S-57, to tell that a file is whole and which issue of a cell it is."""

from typing import NamedTuple

from advisor.files.errors import InputError

_LEADER_BYTES = 24
_END_OF_UNIT = b"\x1f"
_REVISION = (2, ord("R"))  # EXPP, in the binary and the ASCII form: the file is an update


class Header(NamedTuple):
    """What the data set identification field (DSID) says of a file."""

    cell: str  # the cell's name, in capitals and with no ending
    is_update: bool
    edition: int  # 0 cancels the cell
    update: int  # its own number; in a base cell, that of the last update that it includes
    issued: str  # YYYYMMDD


def is_iso8211(content: bytes) -> bool:
    """Whether a file begins with the leader of an ISO 8211 file."""
    return content[:5].isdigit() and content[5:9] == b"3LE1"


def read_header(content: bytes, name: str) -> Header:
    """The header of a whole S-57 file. GDAL gives only that of a cell with its updates applied."""
    _check_whole(content, name)
    try:
        field = _field(content[int(content[:5]) :], b"DSID")
        purpose_at = 12 if field.startswith(b"DS") else 5  # after the record's name and number, in ASCII or binary
        cell, edition, update, dates, *_ = field[purpose_at + 2 :].split(_END_OF_UNIT)
        stem, issued = cell.decode("latin-1").split(".")[0].upper(), dates[8:16].decode("latin-1")
        return Header(stem, field[purpose_at] in _REVISION, int(edition), int(update.strip() or 0), issued)
    except (ValueError, IndexError) as error:
        raise InputError(f"{name}: not an S-57 cell or update, as it gives no edition and update number") from error


def _check_whole(content: bytes, name: str) -> None:
    """Refuse a file whose records do not add up to its length. GDAL would read part of it, and could lose a danger."""
    at = 0
    while (length := content[at : at + 5]).isdigit() and int(length):
        at += int(length)
    if at > len(content) or (at < len(content) and length != b"00000"):  # a record over 99,999 bytes gives zeros
        raise InputError(f"{name}: this S-57 file is cut short or damaged, near byte {min(at, len(content)):,}")


def _field(record: bytes, tag: bytes) -> bytes:
    """One field of a record, found through the directory that follows the record's leader."""
    fields_at, length_digits, position_digits = int(record[12:17]), int(record[20:21]), int(record[21:22])
    entry_bytes = len(tag) + length_digits + position_digits
    for at in range(_LEADER_BYTES, fields_at - 1, entry_bytes):
        if record.startswith(tag, at):
            numbers = record[at + len(tag) : at + entry_bytes]
            start = fields_at + int(numbers[length_digits:])
            return record[start : start + int(numbers[:length_digits])]
    raise ValueError(tag)
