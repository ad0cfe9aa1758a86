"""Planning again round what is still wrong with a draft: by course, then by speed, and at last for safety alone."""

import math
import time
from collections.abc import Callable, Sequence

from advisor.chart.pieces import line_through
from advisor.planning.draft import Draft, Version
from advisor.planning.duty import AMPLE_TIME_S
from advisor.planning.lookout import NEAR
from advisor.planning.priority import LARGEST_GROUP
from advisor.planning.rating import Aim
from advisor.planning.sketch import UNDISTURBED
from advisor.sea.ship import Ship
from advisor.sea.units import NM

EFFORT = 10_000  # the trajectories that one stage may try, and for each ship of the knot that has to act:
EFFORT_PER_SHIP = 300
GAIN = 0.02
COSTLY = 0.03  # of her way: worth a fresh search
WORTH_IT = 0.6  # a stand-on ship is moved only to bring the peril down to this share
IN_EXTREMIS = 0.5  # Rule 17(b): under this approach factor, the give-way ship's action alone is not enough

# For other ways round an obstacle. On benchmarks/islands.py, twice this effort saves only a further 2% of the way lost.
OBSTACLE_NEAR_M = NM  # from a track: about the widest that a manoeuvre swings
WORTH_ANOTHER_WAY = 0.005  # of one ship's way: three times what the least lawful dog-leg loses on a passage of 10 NM
OTHER_WAYS = 3  # fresh searches
POLISHES = 2  # rounds in which each ship's track is then tightened against the others'


def mend_by_course(draft: Draft) -> None:
    has_effort, attempts = _allowance(draft, time_share=0.4), draft.search.settings.attempts
    failures: dict[Ship, int] = {}
    while has_effort() and (troubled := [ship for ship in _troubled(draft) if failures.get(ship, 0) < attempts]):
        ship = min(troubled, key=lambda each: failures.get(each, 0))
        group = _group_round(draft, ship, failures.get(ship, 0))
        if not _gains(draft, group):
            for each in {ship, *group}:
                failures[each] = failures.get(each, 0) + 1


def mend_by_speed(draft: Draft) -> None:
    """Mend what course alone could not by letting ships slow down, and then by changing who is planned first."""
    _slow_down_in_turn(draft)
    if not draft.search.settings.prompt:  # live advice has no time for it
        _rip_up_and_replan(draft)


def _rip_up_and_replan(draft: Draft) -> None:
    """Plan a ship that is still in a violation as if a neighbour had not yet manoeuvred, and then that neighbour.

    In a crowd, a manoeuvre that was planned early can take the only gap that a later ship has.
    """
    has_effort = _allowance(draft, share=2.0)
    for ship in _troubled(draft):
        met = [reason.other for reason in draft.duty(ship).reasons if draft.now.passages[reason.other].manoeuvres]
        for other in dict.fromkeys([*met, *_group_round(draft, ship, 2)[1:]]):
            before = draft.now
            if has_effort() and any(ship.id in (each.ship, each.other) for each in before.violations):
                draft.replan([ship], waiting=[other])
                draft.restart([other])
                if draft.judge().violations:
                    _gains(draft, [other, ship], afresh=False)
                if len(draft.now.violations) >= len(before.violations):
                    draft.now = before


def _slow_down_in_turn(draft: Draft) -> None:
    """The worst-rated ship takes the next step down. Where her last is not enough, the next ship does."""
    steps = _speed_steps(draft)
    has_effort, attempts = _allowance(draft, time_share=0.8), draft.search.settings.attempts
    failures: dict[Ship, int] = {}
    while steps and has_effort() and (troubled := _troubled(draft)):
        fresh = [ship for ship in troubled if draft.steps.get(ship, ()) != steps]
        again = [ship for ship in troubled if failures.get(ship, 0) < (attempts if draft.now.violations else 1)]
        if fresh:
            ship = min(fresh, key=draft.fitness(fresh).__getitem__)
            draft.steps[ship] = steps[: len(draft.steps.get(ship, ())) + 1]
            _gains(draft, _group_round(draft, ship, 1), afresh=False)
        elif again:
            ship = min(again, key=lambda each: failures.get(each, 0))
            if not _gains(draft, _group_round(draft, ship, failures.get(ship, 0))):
                failures[ship] = failures.get(ship, 0) + 1
        else:
            return


def share_the_burden(draft: Draft) -> None:
    """A ship that still goes far round takes a short way after all, if those who must keep clear can make room."""
    has_effort = _allowance(draft, share=0.3)
    for ship in _uneconomic(draft, draft.now):
        if has_effort() and any(other.takes_advice for other in draft.near[ship]):
            before = draft.now
            draft.replan([ship], aim=Aim.SHORT)
            for other in _group_round(draft, ship, 1)[1:] if draft.judge().violations else ():
                draft.steps[other] = _speed_steps(draft)
                if draft.now.violations:
                    _gains(draft, [other], afresh=False)
                if draft.now.violations:
                    _gains(draft, [other, ship], afresh=False)
            if draft.now.violations or _trouble(draft, draft.now) > _trouble(draft, before):
                draft.now = before


def economise(draft: Draft) -> None:
    """A ship that was planned early left room for routes that others have since left. The costliest is first."""
    has_effort = _allowance(draft, share=0.4)
    for first in sorted(draft.now.passages.values(), key=lambda passage: -passage.way_loss):
        before, ship = draft.now, first.ship
        if before.passages[ship].way_loss > COSTLY and has_effort():
            if _may_slow_too(draft, ship):
                draft.steps[ship] = _speed_steps(draft)
            draft.restart([ship])
            if draft.now.passages[ship].way_loss > COSTLY and has_effort():
                draft.replan(_group_round(draft, ship, 2)[:2])
        elif before.passages[ship].manoeuvres and not draft.search.out_of_time:
            draft.polish(ship)
        if draft.now.sketches != before.sketches and draft.judge().violations:
            draft.now = before


def try_other_ways_round(draft: Draft) -> None:
    """Search again for the ships that manoeuvre near an obstacle, and keep each clean result that loses less way.

    An obstacle splits the possible tracks into families: inside it or outside, before it or beyond. One search settles
    on a family early, and often not on the best. Live advice, which must be prompt, does without this.
    """
    if draft.search.settings.prompt or not _manoeuvres_near_an_obstacle(draft):
        return
    has_effort = _allowance(draft, share=2.0)
    for _ in range(OTHER_WAYS):
        before, costliest = draft.now, _costliest_first(draft.now)
        if has_effort() and costliest and before.passages[costliest[0]].way_loss > WORTH_ANOTHER_WAY:
            draft.restart(costliest[:LARGEST_GROUP])
            _keep_if_shorter(draft, before)
    for ship in _costliest_first(draft.now) * POLISHES:
        if has_effort():
            before = draft.now
            draft.polish(ship)
            _keep_if_shorter(draft, before)


def _manoeuvres_near_an_obstacle(draft: Draft) -> bool:
    obstacles = draft.lookout.waters.obstacles()
    tracks = (passage.track for passage in draft.now.passages.values() if passage.manoeuvres)
    return bool(obstacles) and any(obstacles.dwithin(line_through(track.points), OBSTACLE_NEAR_M) for track in tracks)


def _costliest_first(version: Version) -> list[Ship]:
    """The ships that manoeuvre, by the way that they lose."""
    acting = (passage for passage in version.passages.values() if passage.manoeuvres)
    return [passage.ship for passage in sorted(acting, key=lambda passage: -passage.way_loss)]


def _keep_if_shorter(draft: Draft, before: Version) -> None:
    """Go back to an earlier version, unless the present one is clean and loses less way without a new slowing."""
    now = draft.judge()
    lost_now, lost_before = (sum(each.way_loss for each in version.passages.values()) for version in (now, before))
    if now.violations or lost_now >= lost_before or now.slows > before.slows:
        draft.now = before


def _may_slow_too(draft: Draft, ship: Ship) -> bool:
    """Once course alone has failed the knot, it need not send a ship nearly as far round as is uneconomic."""
    passage, half = draft.now.passages[ship], draft.search.settings.economic_way_loss / 2
    return passage.trajectory.slows or (draft.now.slows and passage.way_loss > half)


def make_the_best_of(draft: Draft) -> None:
    """With no clean plan in sight: keep the rules while that is safe enough, and otherwise keep the ships apart."""
    floor = draft.search.settings.break_rules_below
    has_effort = _allowance(draft, share=0.5)
    done: set[Ship] = set()
    for ship in _troubled(draft):
        if ship not in done and (has_effort() or not done):
            group, before = _group_round(draft, ship, 1), draft.now
            done.update(group)
            if floor < 1 and before.broken_rules:
                draft.replan(group, aim=Aim.LAWFUL)
                if draft.judge().broken_rules >= before.broken_rules or _least_factor(draft, group) < floor:
                    draft.now = before
            if _least_factor(draft, group) < floor:
                _keep_if_safer(draft, group, in_extremis=False)
    for violation in draft.now.violations:
        soon = violation.time_s < draft.search.settings.decision_time_s + AMPLE_TIME_S
        if (
            soon
            and violation.other
            and violation.approach_factor is not None
            and violation.approach_factor < IN_EXTREMIS
        ):
            pair = [draft.ships[violation.ship], draft.ships[violation.other]]
            if has_effort() and all(ship.takes_advice for ship in pair) and len(draft.may_act(pair)) < len(pair):
                _keep_if_safer(draft, pair, in_extremis=True)


def _least_factor(draft: Draft, group: Sequence[Ship]) -> float:
    names = {ship.id for ship in group}
    theirs = [each for each in draft.now.violations if {each.ship, each.other} & names]
    return min(draft.now._replace(violations=theirs).factors, default=math.inf)


def _speed_steps(draft: Draft) -> tuple[float, ...]:
    return tuple(sorted(draft.search.settings.speed_steps, reverse=True))


def _allowance(draft: Draft, share: float = 1.0, time_share: float = 1.0) -> Callable[[], bool]:
    """Effort is counted and not timed, so that the same seed gives the same plan.

    Under a time limit, a stage also leaves some of the time that is left for the stages after it.
    """
    now = time.monotonic()
    until = now + time_share * (draft.search.deadline - now)
    acting = sum(sketch != UNDISTURBED for sketch in draft.now.sketches.values())
    most = draft.effort + share * (EFFORT + EFFORT_PER_SHIP * acting)
    return lambda: draft.effort < most and time.monotonic() < until


def _troubled(draft: Draft) -> list[Ship]:
    """The ships that may act, and are in a violation or lose too much way."""
    names = [name for violation in draft.now.violations for name in (violation.ship, violation.other) if name]
    return draft.may_act(dict.fromkeys([*(draft.ships[name] for name in names), *_uneconomic(draft, draft.now)]))


def _uneconomic(draft: Draft, version: Version) -> dict[Ship, float]:
    """With the way that each loses beyond what is economic. Keeping to the scheme is no loss."""
    limit = draft.search.settings.economic_way_loss
    over = {ship: passage.way_loss - limit for ship, passage in version.passages.items() if passage.way_loss > limit}
    return {ship: loss for ship, loss in over.items() if not draft.duty(ship).standard.route_breaches}


def _group_round(draft: Draft, ship: Ship, attempt: int) -> list[Ship]:
    """At first she is planned alone; then with the ships that she fouls; then also with those that hem her in."""
    group, attempt = [ship], attempt % 3
    if attempt >= 1:
        pairs = [(each.ship, each.other) for each in draft.now.violations if ship.id in (each.ship, each.other)]
        group += [draft.ships[name] for pair in pairs for name in pair if name]
    if attempt >= 2:
        passages, approach = draft.now.passages, draft.lookout.approach
        acting = [other for other in draft.near[ship] if passages[other].manoeuvres]
        closeness = {
            other: min(
                approach(ship, own, other, passages[other].track).factor for own in (ship.track, passages[ship].track)
            )
            for other in acting
        }
        group += [other for other in sorted(acting, key=closeness.__getitem__) if closeness[other] < 2 * NEAR]
    return draft.may_act(dict.fromkeys(group))[:LARGEST_GROUP]


def _gains(draft: Draft, group: Sequence[Ship], afresh: bool = True) -> bool:
    """Plan a group again, and keep the result unless it is worse."""
    before = draft.now
    (draft.restart if afresh else draft.replan)(group)
    gain = _trouble(draft, before) - _trouble(draft, draft.judge())
    if gain < -GAIN and draft.now.violations:
        draft.now = before
    return gain > GAIN


def _trouble(draft: Draft, version: Version) -> float:
    return (
        version.hazard
        + version.broken_rules / 2
        + sum(1.5 * GAIN + loss / 10 for loss in _uneconomic(draft, version).values())
    )


def _keep_if_safer(draft: Draft, group: Sequence[Ship], in_extremis: bool) -> None:
    before = draft.now
    draft.replan(group, aim=Aim.SAFE)
    if draft.judge(in_extremis).peril > before.peril * (WORTH_IT if in_extremis else 1.0):
        draft.now = before
