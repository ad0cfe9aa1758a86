"""Works out a ship's size and the place of her antenna from what she reports, and refuses a size that no ship has."""

from typing import NamedTuple

from ingest.reports import DAUGHTER_CRAFT_NUMBERS

LONGEST_M, WIDEST_M = 500, 125  # the longest hull afloat is 488 m, and the widest 124 m; AIS can say 1022 by 126
MOST_BEAMS_IN_A_LENGTH = 25  # a river convoy is up to 17 times as long as it is wide
MOST_LENGTHS_IN_A_BEAM = 1.5  # a drilling rig is about square
LONGEST_CRAFT_M = 200  # of the types below; the largest yachts and factory trawlers are shorter
CRAFT_TYPES = frozenset({30, 36, 37, 38, 50, 51, 53})  # fishing, sailing, pleasure, trawler, pilot, rescue, tender
# A daughter craft sends her mother ship's MMSI in place of a size. Read as a size, any MMSI comes to 95 m or more.
LONGEST_DAUGHTER_CRAFT_M = 50

Metres = float | None


class Hull(NamedTuple):
    """A ship's size, and where her antenna is from the middle of it. What is not known is None."""

    length_m: Metres = None
    beam_m: Metres = None
    antenna_ahead_m: Metres = None
    antenna_starboard_m: Metres = None


def hull_of(mmsi: int, ship_type: int | None, stated: Hull, offsets_m: tuple[Metres, ...]) -> Hull:
    """The hull from whichever a format gives: the figures themselves, or the antenna's offsets.

    `offsets_m` run from her antenna to her bow, stern, port side and starboard side.
    """
    bow, stern, port, starboard = map(_positive, offsets_m)
    length_m = _positive(stated.length_m) or bow + stern
    beam_m = _positive(stated.beam_m) or port + starboard
    if not _is_possible(mmsi, ship_type, length_m, beam_m):
        return Hull()
    ahead_m, starboard_m = stated.antenna_ahead_m, stated.antenna_starboard_m
    if (bow or port) and (stern or starboard):  # with one pair at 0, the other gives only her size
        ahead_m = _off_centre(*offsets_m[:2])
        starboard_m = _off_centre(offsets_m[3], offsets_m[2])
    return Hull(_tidy(length_m), _tidy(beam_m), _on_board(ahead_m, length_m), _on_board(starboard_m, beam_m))


def _is_possible(mmsi: int, ship_type: int | None, length_m: float, beam_m: float) -> bool:
    longest_m = LONGEST_CRAFT_M if ship_type in CRAFT_TYPES else LONGEST_M
    if length_m > (LONGEST_DAUGHTER_CRAFT_M if mmsi in DAUGHTER_CRAFT_NUMBERS else longest_m) or beam_m > WIDEST_M:
        return False
    return not (length_m and beam_m) or beam_m / MOST_LENGTHS_IN_A_BEAM <= length_m <= beam_m * MOST_BEAMS_IN_A_LENGTH


def _off_centre(to_one_end: Metres, to_the_other: Metres) -> Metres:
    """How far the antenna is from the middle, towards the first end."""
    if to_one_end is None or to_the_other is None or min(to_one_end, to_the_other) < 0:
        return None
    return (to_the_other - to_one_end) / 2 if to_one_end or to_the_other else None


def _on_board(off_centre_m: Metres, size_m: float) -> Metres:
    return off_centre_m if off_centre_m is not None and size_m and abs(off_centre_m) <= size_m / 2 else None


def _positive(metres: Metres) -> float:
    return metres if metres and metres > 0 else 0


def _tidy(metres: float) -> Metres:
    """A size as it is kept: None for 0, and whole metres as an int, so that every format prints the same."""
    return (int(metres) if metres == int(metres) else metres) or None
