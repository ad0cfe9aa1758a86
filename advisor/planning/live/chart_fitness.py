"""The part of a live plan's score that comes from the chart: Rule 10 and obstacles, on her way back too."""

from advisor.planning.live.hazard import BROKEN_RULE, TOUCHING
from advisor.planning.live.problem import BACK_WITHIN_S, WAY_BACK_S
from advisor.planning.live.scene import WEIGHTS, Pool, Scene, route_in, track_in
from advisor.rules.scheme import CHART_VIOLATIONS, ChartViolation, survey_into
from advisor.sea.approach import motion_at
from advisor.sea.compiled import Record, Table, routine
from advisor.sea.geometry import ahead_of, starboard_of, unit
from advisor.sea.steering import MOST_FIXES, ON_ROUTE_M, leg_at, sail_orders
from advisor.sea.units import CABLE, NM

AGAINST_THE_FLOW = 3.0  # for going the wrong way in a lane or along a separation zone, then or on her way back
OUT_OF_LANE, ASKEW = 0.1 / NM, 0.1 / NM  # for each metre
FAR_TO_PORT, HALF_LANE_M = 2.0 / NM, 500.0  # for each metre beyond that, to port of her lane, from which she resumes


@routine
def rate_against_chart(row: int, scene: Scene, pool: Pool) -> None:
    """Add a trajectory's violations of Rule 10, and any grounding, to its rating.

    Leaving a lane by its side, or crossing one askew, is lawful in keeping clear (Rule 10(a)), but has its price.
    """
    rating = pool.ratings[row]
    actor = scene.actors[rating["actor"]]
    for which in range(actor["tracks"]):
        track, allowed, weight = track_in(pool, row, which), scene.allowed[rating["actor"], which // 2], WEIGHTS[which]
        in_lanes_m = survey_into(pool.findings, pool.cuts, track, scene.outlines, scene.tolerance)
        progress = min(track[-1]["run"] / max(actor["own_speed"] * actor["until_s"], 1.0), 1.0)
        rating["cost"] += OUT_OF_LANE * max(0.0, actor["in_lanes_m"] * progress - in_lanes_m) * weight * (which < 2)
        for kind in range(ChartViolation.OUT_OF_LANE.value):
            excess_m = pool.findings[kind]["extent"] - allowed[kind]
            if excess_m > 0 and kind == ChartViolation.ASKEW.value:
                rating["cost"] += ASKEW * excess_m * weight
            elif excess_m > 0:
                rating["violations"] |= (which < 2) << kind
                rating["cost"] += BROKEN_RULE * weight * (min(excess_m / NM, 1.0) / 2 + (which == 2))
                rating["hazard"] += TOUCHING * weight if kind == ChartViolation.AGROUND.value else 0.0


@routine
def _against_the_flow_m(actor: Record, second: int, orders: Table, resume_s: float, scene: Scene, pool: Pool) -> float:
    """How far she would go the wrong way in a lane, or along a separation zone, until she is well back on a route."""
    fixes, route = pool.scratch[:MOST_FIXES], route_in(scene, actor, second)
    count = sail_orders(fixes, actor, route, orders, actor["late_s"], resume_s, BACK_WITHIN_S)
    survey_into(pool.findings, pool.cuts, fixes[:count], scene.outlines, scene.tolerance)
    return float(
        pool.findings[ChartViolation.WRONG_WAY.value]["extent"]
        + pool.findings[ChartViolation.SEPARATION_ZONE.value]["extent"]
    )


@routine
def rate_way_back(row: int, scene: Scene, pool: Pool) -> None:
    """Add the cost of a ship's return to her route to a rating.

    A manoeuvre can leave her beyond the opposite lane, which she would slant back across after the horizon.

    That lane is to port whichever way she is bound, so ending far to port is dear even if her likely routes are clear.
    """
    rating = pool.ratings[row]
    actor, orders = scene.actors[rating["actor"]], pool.orders[row][: rating["orders"]]
    if actor["in_lanes_m"] > 0 and len(orders) > 0:
        route, (place, heading) = route_in(scene, actor, 0), motion_at(track_in(pool, row, 0), rating["resume_s"])
        leg = leg_at(route, 0, place, unit(heading), actor["length_m"])
        to_port_m = -starboard_of(unit(route[leg + 1] - route[leg]), place - route[leg])
        rating["cost"] += FAR_TO_PORT * max(0.0, to_port_m - HALF_LANE_M)
    for second in range((actor["tracks"] - 1) * (len(orders) > 0 or actor["steering"] != 0)):
        resume_s = rating["resume_s"] + actor["late_s"] + WAY_BACK_S
        excess_m = _against_the_flow_m(actor, second, orders, resume_s, scene, pool) - actor["astray_m"][second]
        share = min(max(excess_m, 0.0) / CABLE, 0.7) + min(max(excess_m, 0.0) / NM, 0.7)
        rating["cost"] += AGAINST_THE_FLOW * share * (WEIGHTS[2] if second else 1.0)


@routine
def let_pass(k: int, second: int, scene: Scene, pool: Pool) -> None:
    """Find what one of an actor's routes does against the chart, which is not held against her orders.

    She is put on it for that, abreast of where she is, since a way back to it that breaks a rule is our doing.
    """
    actor, no_orders = scene.actors[k], scene.standing[:0]
    route, position, course = route_in(scene, actor, second), actor["position"], actor["course"]
    leg = leg_at(route, 0, position, course, actor["length_m"])
    along = unit(route[leg + 1] - route[leg])
    if abs(starboard_of(along, position - route[leg])) > ON_ROUTE_M:
        actor["position"], actor["course"] = route[leg] + along * ahead_of(along, position - route[leg]), along
    count = sail_orders(pool.scratch[:MOST_FIXES], actor, route, no_orders, 0.0, 0.0, actor["until_s"])
    survey_into(pool.findings, pool.cuts, pool.scratch[:count], scene.outlines, scene.tolerance)
    for kind in range(CHART_VIOLATIONS):
        scene.allowed[k, second, kind] += 1.2 * pool.findings[kind]["extent"]
    actor["astray_m"][second] = 1.2 * _against_the_flow_m(actor, second, no_orders, 0.0, scene, pool)
    actor["position"], actor["course"] = position, course
