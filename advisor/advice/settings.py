"""What can be set of when advice is given, kept and ended."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AdviceSettings:
    domain_margin: float = 0.2  # plans keep this share more than each domain, for late helms and noisy reports
    helm_delay_s: float = 60.0  # a ship that acts this much later than advised still complies
    valid_for_s: float = 120.0  # an advisory is void this long after it was last published
    time_limit_s: float | None = None  # for one plan. None keeps a replay repeatable
    seed: int = 0
