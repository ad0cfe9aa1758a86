"""The one table of how much better a live plan must be than what it would replace."""

from enum import Enum

from advisor.planning.live.hazard import ENTRY
from advisor.planning.live.problem import Solution

NO_HAZARD = 0.05  # a plan with less keeps out of every domain, though it may lack the planner's own margin


class Bar(Enum):
    """A plan must cost less than this share of its rival, less this much. Its rival is named first."""

    SAFE_ORDERS = 0.7, 0.1  # that she follows, and that enter no domain
    UNSAFE_ORDERS = 0.85, 0.1
    UNANSWERED_ORDERS = 0.6, 0.1
    NO_ORDER_TO_A_LISTENER = 0.85, 0.3
    NO_ORDER_TO_ANOTHER = 0.6, 0.3  # she may never hear it, and may have a better way
    NO_ORDER_IN_AN_ALARM = 1.0, 0.0
    HOLDING_ON = 1.0, -0.4  # against going back to her route sooner than planned


def is_safe(plan: Solution) -> bool:
    return plan.hazard <= NO_HAZARD


def beats(plan: Solution, rival: Solution, bar: Bar) -> bool:
    """A plan that escapes from a domain need only cost less. Any other must clear the bar."""
    share, by = bar.value
    escapes = is_safe(plan) and rival.hazard > ENTRY / 2
    return bool(plan.cost < (1.0 if escapes else share) * rival.cost - by)
