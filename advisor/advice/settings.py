"""What an operator can set of how advice is given, kept and ended."""

from dataclasses import dataclass

from advisor.files.errors import check_bounds

CALL_TAKES_S = 30.0  # for a call of 40 words to be made by radio, and answered
_BOUNDS = {"domain_margin": (0, 2), "passing_distance_nm": (0, 3), "helm_delay_s": (0, 600), "valid_for_s": (10, 3600)}


@dataclass(frozen=True)
class AdviceSettings:
    domain_margin: float = 0.2  # where there is room, plans keep this share more than each domain
    passing_distance_nm: float = 0.5  # and pass at least this far from the ships that they are made for
    helm_delay_s: float = 60.0  # a bridge that takes this long to act still complies, and still passes clear
    assume_received: bool = False  # for fleets that subscribe to their advice and never reply
    valid_for_s: float = 120.0  # an advisory is void this long after it was last published
    time_limit_s: float | None = None  # for planning one cluster of ships. None keeps a replay repeatable
    seed: int = 0

    @property
    def latest_helm_s(self) -> float:
        """How long after an order is due a ship may put her wheel over."""
        return CALL_TAKES_S + self.helm_delay_s

    def __post_init__(self) -> None:
        check_bounds(self, _BOUNDS)
        if self.time_limit_s is not None and not 0 < self.time_limit_s <= 10:
            raise ValueError("time_limit_s must be above 0, and at most 10")
        if self.seed < 0:
            raise ValueError("seed must not be negative")
