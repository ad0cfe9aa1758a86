"""What the detector may be told."""

from dataclasses import dataclass

from advisor.files.errors import check_bounds
from advisor.sea.domain import DOMAIN_MODELS
from advisor.sea.units import NM

_BOUNDS = {
    "margin_m": (0, 100_000),
    "look_ahead_s": (60, 3600),
    "close_quarters_m": (0, 2000),
    "assumed_size_factor": (0.1, 1),
    "crossing_tolerance_deg": (0, 60),
}


@dataclass(frozen=True)
class RiskSettings:
    margin_m: float = 2 * NM  # the watched area is the scheme and this much round it
    look_ahead_s: float = 900.0  # no encounter is raised longer than this before a domain is entered
    domain_model: str = "coldwell"  # a key of advisor.sea.domain.DOMAIN_MODELS
    close_quarters_m: float = 200.0  # however small the ships, a closer pass is an encounter
    assumed_size_factor: float = 0.7  # the approach factor that raises an encounter where a ship's size is a guess
    restricted_visibility: bool = False  # Rule 19
    crossing_tolerance_deg: float = 20.0  # Rule 10(c): either side of a right angle to the flow

    def __post_init__(self) -> None:
        check_bounds(self, _BOUNDS)
        if self.domain_model not in DOMAIN_MODELS:
            raise ValueError(f"domain_model must be one of {', '.join(DOMAIN_MODELS)}")
