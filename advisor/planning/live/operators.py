"""The first population, the mutations and the crossovers of live planning: the paper's operators, on orders."""

from collections.abc import Iterator
from itertools import product
from random import Random

from advisor.planning.live.genome import MOST_LEGS, Genome, Leg
from advisor.planning.live.problem import HORIZON_S, Actor
from advisor.planning.situation import Settings
from advisor.rules.helm import HOLD_S
from advisor.sea.geometry import angle_between
from advisor.sea.steering import leg_at

ANGLE_STEP_DEG, TIME_STEP_S = 5, 15  # finer orders than these could not be told apart at sea
BOLD_DEG = (30, 45, 60, 20)
FARTHEST_OFF_DEG = 100  # from her route, by two alterations: enough to run parallel with a crossing ship
TURN_IN_LENGTHS = 2.5  # a course is held until she has come round to it and shown it, as well as for two minutes
CLEAR_AFTER_S = 90.0  # from the closest point until a ship may turn back


class SearchSpace:
    """The genomes that are open to one actor."""

    def __init__(self, actor: Actor, settings: Settings) -> None:
        self._actor = actor
        self._least_deg, self._most_deg = max(settings.min_alteration_deg, ANGLE_STEP_DEG), settings.max_alteration_deg
        self._steps = (*settings.speed_steps, 0.0) if settings.speed_steps else ()  # Rule 8(e): she may also stop
        speeds = [actor.helm.ordered_speed, *(order.speed for order in actor.orders if order.time <= 0)]
        ordered = [speed for speed in speeds if speed is not None and speed >= 0]
        self._step = ordered[-1] / actor.own_speed if ordered else 1.0  # that is in force
        self._hold_s = max(HOLD_S, HOLD_S / 3 + TURN_IN_LENGTHS * actor.helm.length_m / max(actor.helm.speed, 2.0))
        route, helm = actor.routes[0], actor.helm
        leg = leg_at(route, 0, helm.position, helm.course, helm.length_m)
        self._off_route_deg = round(angle_between(route[leg + 1] - route[leg], helm.steering)) if helm.steering else 0
        self._earliest_s = round(actor.earliest_s)
        self._routine_s = max(self._earliest_s, round(settings.decision_time_s) + 5)
        self.standing = Genome(round(actor.resume_s))

    def seeds(self, later_too: bool) -> Iterator[Genome]:
        """The advice that stands, held for more or less long; and bold evasions, at once and perhaps in good time."""
        actor = self._actor
        yield self.standing
        if actor.resume_s:
            yield from (Genome(round(actor.resume_s) + more) for more in (60, 120, 240, 480, 900))
        passed_s = [
            min(obligation.closest_s, HORIZON_S) + CLEAR_AFTER_S
            for obligation in actor.obligations.values()
            if obligation.acts_for
        ] or [600.0]
        starts_s = {self._earliest_s, self._routine_s} if later_too else {self._earliest_s}
        for start_s, end_s in product(starts_s, {min(passed_s), max(passed_s)}):
            seconds = max(end_s - start_s, 2 * HOLD_S)
            for angle in (side * angle for angle in BOLD_DEG for side in (1, -1)):
                yield self.adjust(start_s, [(angle, seconds)], self._step)
                for out_s in (HOLD_S, 2 * HOLD_S, 3.5 * HOLD_S):
                    yield self.adjust(start_s, [(angle, out_s), (0, max(seconds * 1.2 - out_s, HOLD_S))], self._step)
            for angle, step, for_s in product((90, -90), {self._step, *self._steps[:2]}, (seconds, HORIZON_S)):
                yield self.adjust(start_s, [(angle, HOLD_S), (angle, for_s - HOLD_S)], step)  # to run parallel
            for step, angle in product({*self._steps, 1.0} - {self._step}, (0, BOLD_DEG[0])):
                yield self.adjust(start_s, [(angle, 1.5 * HOLD_S), (0, seconds - HOLD_S)], step)
            yield self.adjust(start_s, [(0, seconds)], self._step)

    def put_off(self, genome: Genome) -> Genome:
        """The same evasion, begun in good time instead of at once, and ended no later."""
        legs: list[tuple[float, float]] = list(genome.legs)
        if legs:
            legs[-1] = legs[-1][0], legs[-1][1] + genome.start_s - self._routine_s
        return self.adjust(self._routine_s, legs, genome.speed_step) if legs else genome

    def adjust(self, start_s: float, legs: list[tuple[float, float]], step: float) -> Genome:
        """The paper's trajectory adjustment: the nearest genome that a helm could be given and another bridge see."""
        kept: list[Leg] = []
        for angle, seconds in legs:
            before_deg = kept[-1].angle_deg if kept else self._off_route_deg
            most_deg = min(self._most_deg + max(0.0, before_deg if angle > 0 else -before_deg), FARTHEST_OFF_DEG)
            size = 0.0 if abs(angle) < self._least_deg / 2 else max(abs(angle), self._least_deg)
            rounded = min(-(-size // ANGLE_STEP_DEG) * ANGLE_STEP_DEG, max(most_deg, self._most_deg))
            leg = Leg(int(rounded if angle > 0 else -rounded), _rounded_s(max(seconds, self._hold_s)))
            if kept and kept[-1].angle_deg == leg.angle_deg:
                leg = Leg(leg.angle_deg, _rounded_s(kept.pop().seconds + leg.seconds))
            kept.append(leg)
        if abs(start_s - self._routine_s) <= TIME_STEP_S:
            start_s = self._routine_s
        elif start_s != self.standing.start_s:
            start_s = _rounded_s(start_s)
        earliest_s = self._earliest_s if kept else max(self._earliest_s, round(self._actor.held_s))
        return Genome(max(int(start_s), earliest_s), tuple(kept[:MOST_LEGS]), step if kept else 1.0)

    def mutated(self, genome: Genome, chance: Random) -> Genome:
        """One of the paper's mutations: a node is shifted, inserted or deleted. Or the speed takes another step."""
        start_s, step, choice = float(genome.start_s), genome.speed_step, chance.random()
        legs: list[tuple[float, float]] = list(genome.legs)
        k, by_s = chance.randrange(len(legs) or 1), chance.gauss(0, 1) * chance.choice((30, 90, 240))
        if choice < 0.15 or not legs:
            if legs or choice < 0.5:
                start_s += by_s
            else:
                start_s, legs = chance.uniform(0, start_s), [(chance.uniform(-1, 1) * self._most_deg, abs(by_s))]
                step = self._step
        elif choice < 0.4:
            legs[k] = legs[k][0] + chance.choice((-15, -10, -5, 5, 10, 15)), legs[k][1]
        elif choice < 0.6:
            legs[k] = legs[k][0], legs[k][1] + by_s
        elif choice < 0.72:  # a corner moves, and those after it stay
            legs[k] = legs[k][0], legs[k][1] + by_s
            legs[-1] = legs[-1][0], legs[-1][1] - by_s
        elif choice < 0.82:
            angle = chance.choice((0.0, chance.uniform(-1, 1) * self._most_deg))
            legs.insert(k + chance.randrange(2), (angle, HOLD_S + abs(by_s)))
        elif choice < 0.9:
            del legs[k]
        else:
            step = chance.choice((1.0, self._step, *self._steps))
        return self.adjust(start_s, legs, step)

    def crossed(self, first: Genome, second: Genome, chance: Random) -> Genome:
        """The paper's crossovers of one ship's trajectories: spliced at a node, or with their nodes blended."""
        step = chance.choice((first, second)).speed_step
        if chance.random() < 0.5:
            return self.adjust(first.start_s, [*first.legs[:1], *second.legs[1:]], step)
        share = chance.uniform(-0.3, 0.7)
        pairs = zip(first.legs, second.legs + first.legs[len(second.legs) :], strict=False)
        legs = [(a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share) for a, b in pairs]
        return self.adjust(chance.choice((first, second)).start_s, legs, step)


def _rounded_s(seconds: float) -> int:
    return round(min(seconds, 1.2 * HORIZON_S) / TIME_STEP_S) * TIME_STEP_S
