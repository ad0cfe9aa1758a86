"""Gathers what a reader left out of a chart or had to infer, and words it as doubts."""

from collections import Counter, defaultdict
from collections.abc import Iterator

LABELS_LISTED = 20  # where a list may be very long: a cell in icy waters has hundreds of seasonal buoys

# Causes for leaving an object out, which S-57 and OpenStreetMap share.
NO_DANGER = "no danger and no part of a scheme"
DEEP_ENOUGH = "no shallower than the safety depth"
ENTRY_RESTRICTED = "entry is restricted but not prohibited"


class Notes:
    """One doubt for each cause. Objects that a user may want to look up are named, and the others counted by type."""

    def __init__(self) -> None:
        self._said: list[str] = []
        self._named = defaultdict[str, list[str]](list)
        self._counted = defaultdict[str, Counter[str]](Counter)

    def say(self, doubt: str) -> None:
        """Add a doubt that stands alone."""
        self._said.append(doubt)

    def name(self, doubt: str, label: str) -> None:
        """Add an object to those that a doubt names."""
        self._named[doubt].append(label)

    def count(self, cause: str, object_type: str) -> None:
        """Count an object that is left out."""
        self._counted[cause][object_type] += 1

    def doubts(self) -> Iterator[str]:
        yield from self._said
        for doubt, labels in self._named.items():
            yield f"{doubt}: {', '.join(labels)}"
        for cause, counts in self._counted.items():
            yield f"left out, as {cause}: " + ", ".join(f"{count} {name}" for name, count in counts.most_common())


def listed(labels: list[str]) -> str:
    """The first labels of a list, and how many more there are."""
    more = len(labels) - LABELS_LISTED
    return ", ".join(labels[:LABELS_LISTED]) + (f" and {more} more" if more > 0 else "")
