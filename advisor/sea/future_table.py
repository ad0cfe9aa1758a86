"""The table in which a ship's possible futures are handed to compiled code, beside one table of all their fixes."""

from advisor.sea.compiled import table

# `first` and `end` index the fixes. The error grows from `reported`.
FUTURE = table(first=int, end=int, weight=float, error_m=float, reported=float, plausible_s=float, on_route=bool)
