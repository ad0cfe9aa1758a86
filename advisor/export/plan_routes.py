"""A plan's routes, written to a folder in every format."""

from collections.abc import Iterator
from itertools import count
from pathlib import Path

from advisor.export.routes import FORMATS, Route, Waypoint
from advisor.files.errors import InputError
from advisor.planning.plan import Plan
from advisor.scenario.result import PlanResult


class RouteFolder:
    """Files of an earlier run are replaced; two routes of one name in the same run are told apart by a number."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._taken: set[str] = set()

    def write(self, plan: Plan, result: PlanResult) -> None:
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            for route in map(self._named_apart, _routes(plan, result)):
                for ending, form in FORMATS.items():
                    (self._folder / f"{route.file_stem}.{ending}").write_text(form.write(route), encoding="utf-8")
        except OSError as error:
            raise InputError(f"{error.filename or self._folder}: cannot be written: {error.strerror}") from error

    def _named_apart(self, route: Route) -> Route:
        names = (route._replace(name=f"{route.name} {n}") if n > 1 else route for n in count(1))
        free = next(named for named in names if named.file_stem.lower() not in self._taken)
        self._taken.add(free.file_stem.lower())
        return free


def _routes(plan: Plan, result: PlanResult) -> Iterator[Route]:
    """The planned routes to export.

    Of the ships that take advice. The warning is in the name, as that is all that a bridge is sure to see.
    """
    warning = "" if result.acceptable else "NOT ACCEPTABLE "
    for planned in result.ships:
        ship = plan.passages[planned.id].ship
        if ship.takes_advice:
            waypoints = [Waypoint(point.lat, point.lon, point.speed_kn) for point in planned.waypoints]
            yield Route(f"{warning}{result.name:.50} {ship.id:.40}", waypoints, ship.turn_radius_m)
