"""Prices a set of trajectories by how near it leads to ships whose crews answer it, over a few rollouts."""

import numpy as np
from numpy.typing import NDArray

from advisor.planning.live.hazard import IN_HAND, gravity_of, shortfall_of
from advisor.planning.live.rollout import HABITS, STEPS, draw, follow, give_habits, sail
from advisor.planning.live.scene import Pool, Scene, track_in
from advisor.sea.approach import approach_of, motion_at
from advisor.sea.compiled import Record, Table, routine
from advisor.sea.domain import domain_in
from advisor.sea.geometry import length, unit
from advisor.sea.steering import SLOWEST

ROLLOUTS = 16
BACK_SHARE = 0.75  # of the rollouts take a ship that has left her passage back to it. In the rest she has a new one
# Such a ship is taken to have altered this long ago, to the course that her forecast has this long ahead.
ALTERED_AGO_S, STEADY_AFTER_S = 60.0, 90.0


@routine
def set_the_stage(scene: Scene, pool: Pool) -> None:
    """Write what is the same in every rollout: each ship's rank, and the likeliest ways of those with no crew."""
    for k in range(len(scene.ranks)):
        for late in range(2):
            for step in range(STEPS):
                pool.states[late, step, k]["rank"] = scene.ranks[k]
    for k in range(scene.crews, len(scene.company)):
        way = scene.ways[scene.others[scene.company[k]]["first_way"]]
        for late in range(2):
            follow(pool.states[late, :, k], scene.fixes[way["first"] : way["end"]])


@routine
def _set_out(sailor: Record, start: Record, other: Record, rollout: int, scene: Scene) -> None:
    """Start a ship on one of her ways, drawn by their weights, with the habits of this rollout."""
    share, w = draw(rollout, other["key"], HABITS), other["first_way"]
    while w + 1 < other["first_way"] + other["own_ways"] and share > scene.ways[w]["weight"]:
        share, w = share - scene.ways[w]["weight"], w + 1
    first, end = scene.ways[w]["first"], scene.ways[w]["end"]
    fixes = scene.fixes[first:end]
    start["position"], start["velocity"] = fixes[0]["position"], motion_at(fixes, 1.0)[0] - fixes[0]["position"]
    give_habits(sailor, rollout, other["key"])
    sailor["speed"], sailor["length_m"] = max(length(start["velocity"]), SLOWEST), other["length_m"]
    sailor["first"], sailor["end"], sailor["along"], sailor["ordered"] = first, end, 0j, 0j
    sailor["altered_s"], sailor["answers_s"] = -np.inf, 0.0
    sailor["rank"], sailor["restricted_visibility"] = start["rank"], scene.restricted_visibility
    if other["end_point"] > other["first_point"] and draw(rollout, other["key"], HABITS + 1) < BACK_SHARE:
        sailor["ordered"] = unit(motion_at(fixes, STEADY_AFTER_S + 1)[0] - motion_at(fixes, STEADY_AFTER_S)[0])
        sailor["first"], sailor["end"], sailor["altered_s"] = other["first_point"], other["end_point"], -ALTERED_AGO_S


@routine
def roll_out(ratings: Table, rows: NDArray[np.int64], allowed: float, scene: Scene, pool: Pool) -> float:
    """Write each actor's exposure into her rating, and give the sum. It stops once that is more than is allowed."""
    if ratings[0]["hazard"] > scene.rolled_out_under and scene.crews:
        ratings[0]["exposure"] = scene.prices.exposure * ratings[0]["hazard"]  # a guess that errs high
        return float(ratings[0]["exposure"])
    total, prices = 0.0, scene.prices
    for a in range(len(rows)):
        for late in range(2):
            follow(pool.states[late, :, len(scene.company) + a], track_in(pool, rows[a], late))
    for rollout in range(ROLLOUTS if scene.crews else 0):
        late = rollout % 2
        for k in range(scene.crews):
            _set_out(pool.sailors[k], pool.states[late, 0, k], scene.others[scene.company[k]], rollout, scene)
        sail(pool.sailors, pool.states[late], pool.wakes, scene.fixes)
        for a in range(len(rows)):
            own, domain = track_in(pool, rows[a], late), domain_in(scene.actors[a])
            for k in range(scene.crews):
                hers = domain_in(scene.others[scene.company[k]])
                near = approach_of(own, domain, pool.wakes[k], hers, IN_HAND, prices.rollout_margin)
                price = prices.exposure * (gravity_of(near) + shortfall_of(near, prices.rollout_margin)) / ROLLOUTS
                ratings[a]["exposure"] += price
                total += price
        if total > allowed:
            break
    return total
