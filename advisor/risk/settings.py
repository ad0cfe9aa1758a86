"""What the detector may be told."""

from dataclasses import dataclass

from advisor.sea.units import NM


@dataclass(frozen=True)
class RiskSettings:
    margin_m: float = 2 * NM  # the watched area is the scheme and this much round it
    look_ahead_s: float = 900.0  # no encounter is raised longer than this before a domain is entered
    domain_model: str = "coldwell"  # a key of advisor.sea.domain.DOMAIN_MODELS
    close_quarters_m: float = 200.0  # however small the ships, a closer pass is an encounter
    restricted_visibility: bool = False  # Rule 19
    crossing_tolerance_deg: float = 20.0  # Rule 10(c): either side of a right angle to the flow
