"""Defines the genome: one ship's trajectory, held as its differences from her route.

Between detours she is exactly on her route, so no operator can make her drift off it by a few metres.
"""

from typing import NamedTuple


class Detour(NamedTuple):
    """One excursion from the route: where she leaves it, the nodes that she turns at, and where she rejoins it."""

    leave_m: float  # along the route
    nodes: tuple[complex, ...]  # points on the plane. With none she cuts a corner of her route
    rejoin_m: float  # along the route


class Slowing(NamedTuple):
    """One speed reduction, with the return to her own speed."""

    step: float  # the share of her present speed that she slows to
    from_m: float  # along the trajectory
    to_m: float


class Genome(NamedTuple):
    """One ship's trajectory: her detours, in order along the route, and at most one speed reduction."""

    detours: tuple[Detour, ...] = ()
    slowing: Slowing | None = None

    def with_detour(self, index: int, *detours: Detour) -> "Genome":
        """A copy in which these detours, or none, replace the one at `index`."""
        return Genome(self.detours[:index] + detours + self.detours[index + 1 :], self.slowing)

    def with_nodes(self, index: int, first: int, end: int, *nodes: complex) -> "Genome":
        """A copy in which these nodes, or none, replace the slice `first:end` of one detour's nodes."""
        leave_m, old, rejoin_m = self.detours[index]
        return self.with_detour(index, Detour(leave_m, old[:first] + nodes + old[end:], rejoin_m))


UNDISTURBED = Genome()  # she keeps her route and her speed
Individual = tuple[Genome, ...]  # a set of trajectories, one for each ship that is being planned
