"""The one score of a live plan, compiled: contact, then domains, then the rules, then steadiness, then cost.

It has the parts of the paper's fitness (avoidance, static obstacles, COLREGS, scheme and economy), as costs. Each
trajectory is sailed with a prompt helm and with a late one, against every future of every ship near it. The best are
also sailed among crews that answer them: see `exposure`.
"""

import math
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from advisor.planning.live.broad_phase import clear_boxes, cover, may_come_within
from advisor.planning.live.chart_fitness import let_pass, rate_against_chart, rate_way_back
from advisor.planning.live.exposure import roll_out, set_the_stage
from advisor.planning.live.genome import MOST_ORDERS, express
from advisor.planning.live.hazard import BROKEN_RULE, ENTRY, IN_HAND, gravity_of, hazard_of, shortfall_of
from advisor.planning.live.prices import Prices
from advisor.planning.live.problem import HORIZON_S, WAY_BACK_S
from advisor.planning.live.scene import TRACKS, WEIGHTS, Pool, Scene, route_in, track_in
from advisor.rules.encounters import Passing
from advisor.rules.passing import judge_passing
from advisor.rules.sailing import CLOSE_HAULED_DEG
from advisor.rules.scheme import CHART_VIOLATIONS, survey_into
from advisor.sea.approach import approach_of, reach_of, stretch_into
from advisor.sea.compiled import Record, Table, kernel, routine
from advisor.sea.domain import domain_in
from advisor.sea.geometry import Floats, Points, Side, angle_between, length, starboard_of, unit
from advisor.sea.steering import MOST_FIXES, leg_at, sail_orders
from advisor.sea.units import NM

SECOND_ROUTE_S = 900.0  # her second route is plausible for this long, as a future of its weight is
# The rules.
WRONG_SIDE = 2.5  # more than other rules: the other ship is likely to be turning to that side too
UNSTEADY = 100.0  # of an order that undoes the last before it has shown: only to save the hulls from touching
IMPOSSIBLE = 1e5  # of an order that is beyond the operator's limits, or that she cannot sail
COUNTERMAND_S, COUNTERMAND_DEG = 105.0, 8.0  # a turn is not undone by another within this time
SPEED_STANDS_S = 180.0  # nor is a speed changed again within this, as a hull takes so long to show it
PASSING_MATTERS_M = 1 * NM  # farther off than this, it does not matter on which side ships pass
BOLD_DEG = 30.0
WAY_BACK_SHARE = 0.27  # of her distance off her route, which she loses in slanting back at 30 degrees
# A trajectory is rated no further once it costs this many times her best so far, and this much more for each actor.
HOPELESS_TIMES, HOPELESS_BY = 1.3, 0.4


class MeetingViolation(IntEnum):
    """The bits of a rating's `violations`, after one for each ChartViolation."""

    WRONG_SIDE = CHART_VIOLATIONS
    CROSSES_AHEAD = CHART_VIOLATIONS + 1
    NOT_PORT_TO_PORT = CHART_VIOLATIONS + 2


_Aims = tuple[float, bool, float, float, float, Prices]  # see `_passing`


@routine
def _passing(
    own: Table, actor: Record, way: Table, other: Record, obligation: Record, aims: _Aims, scratch: Table
) -> tuple[float, float, float, int]:
    """One track against one way: the hazard while that is plausible, the price, the factor, and any violations."""
    plausible_s, is_likeliest, margin, room_m, ceiling, prices = aims
    near = approach_of(own, domain_in(actor), way, domain_in(other), IN_HAND, max(margin, ceiling))
    plausible = near
    if near.factor_s > plausible_s and near.entry_s < plausible_s:
        cut = stretch_into(scratch, own, 0.0, plausible_s)
        plausible = approach_of(cut, domain_in(actor), way, domain_in(other), IN_HAND, IN_HAND)
    hazard = hazard_of(plausible) if near.entry_s < plausible_s else 0.0
    unlikely = max(0.0, gravity_of(near) - hazard)
    price = prices.short_of_margin * shortfall_of(near, margin) + prices.implausible * unlikely
    if room_m > near.distance_m and near.distance_s > 0:
        price += prices.short_of_room * obligation["room_weight"] * (1 - near.distance_m / room_m)
    violations = 0
    ruled = is_likeliest and obligation["passing"] != 0 and near.distance_s > 0 and near.distance_m < PASSING_MATTERS_M
    if ruled and judge_passing(obligation["passing"], own, way, near.to_starboard_m, near.distance_s)[0] > 0:
        astern = obligation["passing"] & Passing.ASTERN.value
        violations = 1 << (MeetingViolation.CROSSES_AHEAD.value if astern else MeetingViolation.NOT_PORT_TO_PORT.value)
    return hazard, price, near.factor, violations


@routine
def _total(rating: Record) -> float:
    broken, violations = 0, rating["violations"]
    while violations:
        broken, violations = broken + 1, violations & (violations - 1)
    wrong_side = rating["violations"] >> MeetingViolation.WRONG_SIDE.value & 1
    return float(rating["cost"] + rating["hazard"] + BROKEN_RULE * broken + WRONG_SIDE * wrong_side)


@routine
def _rate_against_others(row: int, bound: float, scene: Scene, pool: Pool) -> None:
    """Add a trajectory's hazard and cost against every other ship to its rating.

    A mean would hide an unlikely collision, so half of each ship's hazard is that of her worst plausible way.
    """
    rating, scratch = pool.ratings[row], pool.scratch
    actor, tracks = (
        scene.actors[rating["actor"]],
        (track_in(pool, row, 0), track_in(pool, row, 1), track_in(pool, row, 2)),
    )
    clear_boxes(pool.boxes)
    for which in range(actor["tracks"]):
        cover(pool.boxes, tracks[which])
    for k in range(len(scene.others)):
        if _total(rating) > bound:
            rating["cost"] += ENTRY  # for the ships that are left out
            return
        other, obligation, worst, least = scene.others[k], scene.obligations[rating["actor"], k], 0.0, math.inf
        likeliest = scene.ways[other["first_way"]]["weight"]
        reach_m = max(reach_of(domain_in(actor)), reach_of(domain_in(other))) * max(other["margin"], scene.ceiling)
        matters_m = max(reach_m, scene.room_m, PASSING_MATTERS_M * (obligation["passing"] != 0))
        near = may_come_within(matters_m, pool.boxes, scene.boxes[len(scene.ways) + k])
        for w in range(other["first_way"], other["end_way"] if near else 0):
            if not may_come_within(matters_m, pool.boxes, scene.boxes[w]):
                continue
            way = scene.ways[w]
            fixes, plausible_s = (
                scene.fixes[way["first"] : way["end"]],
                min(way["plausible_s"], obligation["horizon_s"]),
            )
            for which in range(actor["tracks"]):
                within_s, ruled = min(plausible_s, SECOND_ROUTE_S if which == 2 else HORIZON_S), w == other["first_way"]
                aims = within_s, ruled and which < 2, other["margin"], scene.room_m, scene.ceiling, scene.prices
                hazard, price, factor, violations = _passing(
                    tracks[which], actor, fixes, other, obligation, aims, scratch
                )
                weight = way["weight"] * WEIGHTS[which]
                worst, least = max(worst, hazard * math.sqrt(weight / likeliest / WEIGHTS[0])), min(least, factor)
                rating["hazard"] += hazard * weight / 2
                rating["cost"] += price * weight
                rating["violations"] |= violations
            if _total(rating) + worst / 2 > bound:
                break
        rating["hazard"] += worst / 2
        pool.factors[row, k] = least


@routine
def _rate_orders(row: int, genes: Floats, kept: int, scene: Scene, pool: Pool) -> None:
    rating, prices = pool.ratings[row], scene.prices
    actor, orders = scene.actors[rating["actor"]], pool.orders[row][: rating["orders"]]
    course = actor["steering"] if actor["steering"] != 0 else actor["course"]
    last_s, last_deg = actor["last_turn_s"], actor["last_turn_deg"]
    for k in range(len(orders)):
        if orders[k]["course"] != 0:
            turn_deg, course = angle_between(course, orders[k]["course"]), orders[k]["course"]
            undoes = turn_deg * last_deg < 0 and min(abs(turn_deg), abs(last_deg)) > COUNTERMAND_DEG
            if k >= kept and (undoes and orders[k]["time"] - last_s < COUNTERMAND_S):
                rating["cost"] += UNSTEADY
            if k >= kept and abs(turn_deg) > scene.most_deg + 1 and (k or actor["steering"] != 0):
                rating["cost"] += IMPOSSIBLE
            if actor["wind_from"] != 0 and abs(angle_between(actor["wind_from"], course)) < CLOSE_HAULED_DEG:
                rating["cost"] += IMPOSSIBLE
            last_s, last_deg = orders[k]["time"], turn_deg
    slowed_s = actor["last_slowed_s"]
    for k in range(len(orders)):
        if orders[k]["speed"] >= 0:
            rating["cost"] += UNSTEADY * (k >= kept and orders[k]["time"] - slowed_s < SPEED_STANDS_S)
            slowed_s = orders[k]["time"]
    standing = actor["end_order"] - actor["first_order"]
    if len(orders) > kept or kept < standing:
        advised = standing > 0 or actor["steering"] != 0 or actor["ordered_speed"] >= 0
        rating["cost"] += prices.revision * advised + prices.each_order * (len(orders) - kept)
    if len(orders) > kept:
        start_s = orders[kept]["time"]
        rating["cost"] += prices.urgent * (start_s < scene.decision_s) + prices.late_start * start_s
    rating["cost"] += prices.held * rating["resume_s"]
    if genes[1] < 1 and genes[3] > 0:
        rating["cost"] += prices.slowing * scene.economic_share + prices.stopping * (genes[1] == 0)
    time = genes[0]
    for k in range(2, len(genes), 2):
        angle_deg = genes[k] if genes[k + 1] > 0 else 0.0
        if angle_deg:
            side = Side.STARBOARD.value if angle_deg > 0 else Side.PORT.value
            if time < actor["sides_until_s"] and not actor["sides"] & side:
                rating["violations"] |= 1 << MeetingViolation.WRONG_SIDE.value
            rating["cost"] += prices.to_port * (angle_deg < 0) + prices.timid * max(0.0, 1 - abs(angle_deg) / BOLD_DEG)
            rating["cost"] += prices.change_of_side * (
                angle_deg * actor["committed"] < 0 and time < actor["sides_until_s"]
            )
        time += genes[k + 1]


@routine
def _to_go_m(route: Points, track: Table) -> float:
    """From the end of a track back onto the route, and then to a place far along its last leg."""
    end = track[-1]
    leg = leg_at(route, 0, end["position"], unit(end["heading"]), 0.0)
    off_m = abs(starboard_of(unit(route[leg + 1] - route[leg]), end["position"] - route[leg]))
    return length(route[-1] - end["position"]) + WAY_BACK_SHARE * off_m


@kernel
def prepare(scene: Scene, pool: Pool, now: float, futures: Table, fixes: Table) -> None:
    """Time the ways from now, and find what each actor's own route does against the chart, which is let pass."""
    for boxes in scene.boxes:
        clear_boxes(boxes)
    written = scene.others[-1]["end_point"] if len(scene.others) else 0
    for k in range(len(scene.others)):
        hers = fixes[scene.others[k]["first_fix"] :]
        for w in range(scene.others[k]["first_way"], scene.others[k]["end_way"]):
            way, future = scene.ways[w], futures[w]
            timed = stretch_into(scene.fixes[written:], hers[future["first"] : future["end"]], now, HORIZON_S)
            way["first"], way["end"] = written, written + len(timed)
            way["weight"], way["plausible_s"], written = future["weight"], future["plausible_s"], way["end"]
            cover(scene.boxes[w], timed)
            cover(scene.boxes[len(scene.ways) + k], timed)
    set_the_stage(scene, pool)
    for k in range(len(scene.actors)):
        actor, no_orders = scene.actors[k], scene.standing[:0]
        for second in range(actor["tracks"] - 2, -1, -1):
            route = route_in(scene, actor, second)
            track = pool.scratch[
                : sail_orders(pool.scratch[:MOST_FIXES], actor, route, no_orders, 0.0, 0.0, actor["until_s"])
            ]
            actor["to_go_m"] = _to_go_m(route, track)
            if len(scene.outlines.shapes):
                actor["in_lanes_m"] = survey_into(pool.findings, pool.cuts, track, scene.outlines, scene.tolerance)
                let_pass(k, second, scene, pool)


@routine
def _sail(row: int, genes: Floats, scene: Scene, pool: Pool) -> None:
    """Turn genes into orders and tracks, and rate what does not depend on other ships or on the chart."""
    rating = pool.ratings[row]
    actor = scene.actors[rating["actor"]]
    route = route_in(scene, actor, 0)
    standing, orders = scene.standing[actor["first_order"] : actor["end_order"]], pool.orders[row][:MOST_ORDERS]
    kept, count, resume_s = express(orders, genes, actor, route, standing, pool.scratch[:MOST_FIXES])
    rating["orders"], rating["resume_s"], until_s = count, resume_s, actor["until_s"]
    for which in range(actor["tracks"]):
        late_s = actor["late_s"] if which else actor["prompt_s"]
        back_s = resume_s + late_s + WAY_BACK_S * (which > 0 and resume_s > 0)
        fixes, hers = pool.tracks[TRACKS * row + which], route_in(scene, actor, which // 2)
        rating["fixes"][which] = sail_orders(fixes, actor, hers, orders[:count], late_s, back_s, until_s)
    lost_m = _to_go_m(route, track_in(pool, row, 0)) - actor["to_go_m"]
    rating["lost_share"] = max(0.0, lost_m) / (max(actor["own_speed"], 1.0) * HORIZON_S)
    rating["cost"] += scene.prices.way_lost * rating["lost_share"]
    _rate_orders(row, genes, kept, scene, pool)
    rating["own_cost"], rating["own_violations"] = rating["cost"], rating["violations"]


@routine
def _rate_alone(row: int, bound: float, scene: Scene, pool: Pool) -> None:
    """Rate a sailed trajectory against other ships and the chart, but no further once it costs more than a bound."""
    rating = pool.ratings[row]
    rating["hazard"], rating["cost"], rating["violations"] = 0.0, rating["own_cost"], rating["own_violations"]
    _rate_against_others(row, bound, scene, pool)
    rating["cut_short"] = _total(rating) > bound
    if len(scene.outlines.shapes) and not rating["cut_short"]:
        rate_against_chart(row, scene, pool)
        rate_way_back(row, scene, pool)
    pool.least[rating["actor"]] = min(pool.least[rating["actor"]], _total(rating))


@routine
def _rate_together(ratings: Table, rows: NDArray[np.int64], scene: Scene, pool: Pool) -> float:
    """Write the ratings of a set of trajectories, with what they do to each other. Gives their cost."""
    cost = 0.0
    for a in range(len(rows)):
        ratings[a] = pool.ratings[rows[a]]
        rating, actor = ratings[a], scene.actors[a]
        for b in range(len(rows)):
            obligation, worst = scene.obligations[a, len(scene.others) + b], 0.0
            for both in range(4 * obligation["heeded"]):
                own, hers = track_in(pool, rows[a], both & 1), track_in(pool, rows[b], both >> 1)
                aims = obligation["horizon_s"], True, scene.margin, scene.room_m, scene.ceiling, scene.prices
                hazard, price, _, violations = _passing(
                    own, actor, hers, scene.actors[b], obligation, aims, pool.scratch
                )
                worst, rating["cost"] = max(worst, hazard), rating["cost"] + price / 8
                rating["violations"] |= violations
            rating["hazard"] += worst / 2
        rating["cost"] = _total(rating)
        cost += rating["cost"]
    return cost


@routine
def _rate_fully(ratings: Table, rows: NDArray[np.int64], scene: Scene, pool: Pool) -> None:
    """Finish rating a set that may be the best so far, and note it if it is."""
    best = pool.best[0]
    for row in rows:
        if pool.ratings[row]["cut_short"]:
            _rate_alone(row, best["cost"], scene, pool)
    cost = _rate_together(ratings, rows, scene, pool)
    if cost < best["cost"]:
        exposure = roll_out(ratings, rows, best["cost"] - cost, scene, pool)
        if cost + exposure < best["cost"]:
            best["cost"], best["exposure"] = cost + exposure, exposure


@kernel
def rate(first: int, genes: Floats, members: NDArray[np.int64], sets: Table, scene: Scene, pool: Pool) -> None:
    """Rate new trajectories alone, into the pool from row `first`. Then rate the sets whose rows `members` gives.

    By branch and bound: only a set that may be the best is rated fully, the cheapest first. Any other is taken to be
    at least as exposed as the best.
    """
    for row in range(first, first + len(genes)):
        _sail(row, genes[row - first], scene, pool)
        least = pool.least[pool.ratings[row]["actor"]]
        _rate_alone(row, HOPELESS_TIMES * least + HOPELESS_BY * len(scene.actors), scene, pool)
    costs, best = np.empty(len(sets)), pool.best[0]
    for k in range(len(sets)):
        costs[k] = _rate_together(sets[k], members[k], scene, pool)
    for _ in range(len(sets)):
        k, short = int(costs.argmin()), 0.0
        if costs[k] < best["cost"]:
            _rate_fully(sets[k], members[k], scene, pool)
        for rating in sets[k]:
            short += best["exposure"] / len(scene.actors) - rating["exposure"]
        for rating in sets[k]:
            rating["exposure"] += max(0.0, short) / len(scene.actors)
            rating["cost"] += rating["exposure"]
        costs[k] = np.inf
