"""The genes: one ship's trajectory, as its differences from her route.

Between detours she is exactly on her route, so no operator can make her drift off it by a few metres.
"""

from typing import NamedTuple


class Detour(NamedTuple):
    leave_m: float  # along the route
    nodes: tuple[complex, ...]  # none: she cuts a corner
    rejoin_m: float


class Slowing(NamedTuple):
    step: float  # of her present speed
    from_m: float  # along the trajectory
    to_m: float


class Genome(NamedTuple):
    detours: tuple[Detour, ...] = ()
    slowing: Slowing | None = None

    def with_detour(self, index: int, *detours: Detour) -> "Genome":
        """With these, or with none, in place of one detour."""
        return Genome(self.detours[:index] + detours + self.detours[index + 1 :], self.slowing)

    def with_nodes(self, index: int, first: int, end: int, *nodes: complex) -> "Genome":
        """With these, or with none, in place of a run of one detour's nodes."""
        leave_m, old, rejoin_m = self.detours[index]
        return self.with_detour(index, Detour(leave_m, old[:first] + nodes + old[end:], rejoin_m))


UNDISTURBED = Genome()
Individual = tuple[Genome, ...]  # a set of trajectories, one for each ship that is being planned
