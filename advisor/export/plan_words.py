"""A plan in words, for a person at a terminal."""

from collections.abc import Iterator
from itertools import pairwise

from advisor.scenario.result import PlannedShip, PlanResult
from advisor.scenario.scenario import Scenario


def describe(scenario: Scenario, result: PlanResult) -> Iterator[str]:
    verdict = "acceptable" if result.acceptable else "NOT ACCEPTABLE, the safest plan found"
    yield f"{result.name}: {verdict} (fitness {result.fitness:.3f}, planned in {result.planning_time_s:.2f} s)"
    for violation in result.violations:
        rule = f", Rule {violation.rule}" if violation.rule else ""
        yield f"  violation at {_clock(violation.time_s)}, ship {violation.ship}{rule}: {violation.text}"
    routed = {ship.id for ship in scenario.file.ships if ship.destination}
    for ship in result.ships:
        yield f"  {ship.id}: {_outcome(ship, ship.id in routed)}"
        if ship.manoeuvres or ship.id in routed:
            yield from _orders(ship)


def _outcome(ship: PlannedShip, routed: bool) -> str:
    if ship.manoeuvres:
        return f"manoeuvres, and loses {ship.way_loss:.1%} of her way and {ship.time_loss:.1%} of her time"
    if not ship.route:
        return "lies stopped"
    return "follows the route found for her" if routed else "keeps to her route"


def _orders(ship: PlannedShip) -> Iterator[str]:
    for before, waypoint in pairwise(ship.waypoints):
        if waypoint.course_deg is None or before.course_deg is None:
            return
        turn = (waypoint.course_deg - before.course_deg + 180) % 360 - 180
        orders = []
        if abs(turn) >= 1:
            orders.append(f"{abs(turn):.0f}° to {'starboard' if turn > 0 else 'port'}")
            orders.append(f"steer {round(waypoint.course_deg) % 360:03d}°")
        if waypoint.speed_kn != before.speed_kn:
            orders.append(
                f"{'slow' if waypoint.speed_kn < before.speed_kn else 'speed up'} to {waypoint.speed_kn:.1f} kn"
            )
        if orders:
            yield f"    {_clock(waypoint.time_s)}  {waypoint.lat:.4f}, {waypoint.lon:.4f}  {', '.join(orders)}"


def _clock(time_s: float) -> str:
    minutes, seconds = divmod(round(time_s), 60)
    return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"
