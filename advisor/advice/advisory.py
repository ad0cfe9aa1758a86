"""The advice that stands for one ship, and whether she is following it."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

from advisor.advice.manoeuvre import Manoeuvre
from advisor.advice.messages import Compliance
from advisor.advice.progress import Progress
from advisor.rules.encounters import Role
from advisor.sea.ship import Ship
from advisor.sea.trajectory import Trajectory

SEEN_WITHIN_S = 20.0  # from putting the wheel over to a report that shows it
STOPPED_SHORT_S = 35.0  # a ship that has begun, and then leaves off for this long, is not merely late
CLEAR_AFTER_S = 120.0  # about how long after their closest two ships are past and clear
MENDS_ADVICE = "8(c)"  # the rule of a danger that her own advice makes, whichever ship would otherwise give way
_TIMES = "made", "reported", "escalated", "first_escalated", "spent_since", "way_back_judged", "replanned", "swept"


def label_of(name: str | None, mmsi: int) -> str:
    return name or f"MMSI {mmsi:09}"


class Other(NamedTuple):
    """A ship that the advice is given for."""

    mmsi: int
    name: str | None
    role: Role  # own ship's, towards her
    encounter: str | None
    factor: float  # the approach factor with the advice
    cpa_m: float
    cpa_time: float
    cpa_without_m: float
    bearing_deg: float  # relative, of own ship from her, at their closest
    on_port_side: bool  # of own ship, at their closest
    size_assumed: bool
    defaults: bool = False  # she has been advised, and does not comply

    @property
    def label(self) -> str:
        return label_of(self.name, self.mmsi)


@dataclass
class Advisory:
    """With no manoeuvre, she is to stand on. `made` is the time at which the trajectory starts."""

    id: str
    mmsi: int
    home: Ship  # on the route and at the speed that she had before any manoeuvre
    made: float
    ship: Ship
    trajectory: Trajectory
    manoeuvre: Manoeuvre | None = None
    progress: Progress | None = None
    name: str | None = None
    revision: int = 1
    urgent: bool = False
    size_assumed: bool = False
    others: dict[int, Other] = field(default_factory=dict)
    faults: tuple[str, ...] = ()  # against the rules or the chart
    acts_for: frozenset[int] = frozenset()  # the ships that the manoeuvre keeps clear of
    unheeded_s: float = 0.0  # how long she had already been late with the advice that this revises
    reported: float = -math.inf  # her last report
    overdue: bool = False
    escalated: float | None = None  # when she was found to be overdue and in danger
    first_escalated: float | None = None  # from then on she complies only while she does just as she is advised
    spent_since: float | None = None  # since when the manoeuvre has been over, or no longer what she is doing
    held_for: str | None = None  # the ship that is in the way of her going back to her route
    way_back_judged: float = -math.inf
    replanned: float = -math.inf  # for a ship that does not comply
    swept: float = -math.inf  # when her track was last run against the ships near it

    @property
    def begun(self) -> bool:
        return self.progress is not None and self.progress.begun

    def may_have_begun(self, now: float) -> bool:
        """Her first order is due, though no report shows it yet."""
        return self.manoeuvre is not None and self.followed and now >= self.made + self.manoeuvre.start_s

    @property
    def has_left_home(self) -> bool:
        return self.begun or self.home is not self.ship

    @property
    def followed(self) -> bool:
        """She is expected to sail the manoeuvre, and not as her AIS alone would suggest."""
        return self.progress is not None and not self.overdue and self.spent_since is None

    @property
    def defaults(self) -> bool:
        return self.overdue and self.escalated is not None

    @property
    def late_s(self) -> float:
        """How long she has been waited for, to carry out her first order."""
        if self.progress is None or self.progress.acting:
            return 0.0
        return self.progress.stalled_s + (0.0 if self.progress.seen else self.unheeded_s)

    @property
    def awaits_new_orders(self) -> bool:
        """She has been found not to comply, and has not been planned for since."""
        return self.escalated is not None and self.escalated > self.replanned

    @property
    def wants_a_manoeuvre(self) -> bool:
        """There is none, or none that is worth keeping."""
        return self.manoeuvre is None or self.spent_since is not None or self.awaits_new_orders

    @property
    def answers(self) -> list[Other]:
        """The ships to speak of, the soonest first."""
        others = sorted(self.others.values(), key=lambda other: other.cpa_time)
        return [other for other in others if self.keeps_clear_of(other)] or others

    def keeps_clear_of(self, other: Other) -> bool:
        return other.role.gives_way or other.mmsi in self.acts_for

    @property
    def rules(self) -> tuple[str, ...]:
        rules = [rule for other in self.answers for rule in other.role.rules]
        if self.manoeuvre and any(self.keeps_clear_of(other) and not other.role.gives_way for other in self.answers):
            rules.append("17(b)" if self.urgent and not any(other.defaults for other in self.answers) else "17(a)(ii)")
            if self.urgent and self.violations:
                rules.append("17(b)")
        return tuple(sorted(set(rules), key=lambda rule: (int(rule.partition("(")[0]), rule)))

    @property
    def violations(self) -> tuple[str, ...]:
        entered = [other for other in self.others.values() if other.factor < 1]
        return (
            *self.faults,
            *(f"{o.label} comes to {math.floor(100 * o.factor)}% of the safe distance" for o in entered),
        )

    @property
    def resume_time(self) -> float | None:
        if self.manoeuvre is None:
            return None
        passed = max((other.cpa_time for other in self.answers), default=self.made)
        done_s = self.manoeuvre.start_s
        if slowing := self.manoeuvre.slowing:
            done_s = slowing.time_s + (self.ship.speed - slowing.speed) / self.ship.speed_change
        return min(max(passed, self.made + done_s) + CLEAR_AFTER_S, self.made + self.manoeuvre.end_s)

    @property
    def compliance(self) -> Compliance:
        if self.overdue:
            return Compliance.NOT_COMPLYING
        return Compliance.COMPLYING if self.begun else Compliance.AWAITED

    def judge_compliance(self, helm_delay_s: float, off_route: bool) -> None:
        """After each of her reports. `off_route`: she is not coming to the place where the manoeuvre begins."""
        if not (progress := self.progress):
            return
        patience_s = helm_delay_s + SEEN_WITHIN_S
        self.first_escalated = self.first_escalated or self.escalated
        if progress.acting and self.first_escalated and not (progress.exact and progress.stalled_s <= STOPPED_SHORT_S):
            self.overdue, self.escalated = True, self.escalated or self.first_escalated  # it was a turn of her own
        elif progress.acting:
            self.overdue, self.escalated = False, None
        else:
            self.overdue |= self.late_s > (STOPPED_SHORT_S if progress.seen else patience_s)
        given_up = progress.acting and progress.stalled_s > patience_s
        may_be_unread = self.revision > 1 and self.reported - self.made < patience_s  # so she still sails the last one
        astray = progress.astray and not may_be_unread
        if self.overdue or not (off_route or astray or progress.complete or given_up):
            self.spent_since = None
        elif self.spent_since is None:
            self.spent_since = self.reported

    def step_clock(self, seconds: float) -> None:
        self.others = {mmsi: o._replace(cpa_time=o.cpa_time + seconds) for mmsi, o in self.others.items()}
        for name in _TIMES:
            if (time := getattr(self, name)) is not None:
                setattr(self, name, time + seconds)
