"""What an operator can set of which encounters are raised, and when."""

from collections.abc import Mapping
from dataclasses import dataclass

from advisor.chart.waters import Waters
from advisor.files.errors import check_bounds
from advisor.prediction.forecaster import Forecaster
from advisor.sea.domain import DOMAIN_MODELS, Domain
from advisor.sea.units import NM

_BOUNDS = {
    "margin_m": (0, 100_000),
    "look_ahead_s": (60, 3600),
    "close_quarters_m": (0, 2000),
    "assumed_size_factor": (0.1, 1),
    "warning_min": (1, 30),
    "alarm_min": (0.5, 30),
    "confined_margin_deg": (0, 90),
    "confined_warning_min": (0.5, 30),
    "crossing_tolerance_deg": (0, 60),
}


@dataclass(frozen=True)
class RiskSettings:
    margin_m: float = 2 * NM  # the watched area is the scheme and this much round it
    look_ahead_s: float = 900.0  # no encounter is raised longer than this before the ships would be close
    close_quarters_m: float = 200.0  # however small the ships, a closer pass is an encounter
    assumed_size_factor: float = 0.7  # in raising an encounter, a size that is a guess counts for this share
    warning_min: float = 6.0  # a ship should be acting this long before the two would be close
    alarm_min: float = 3.0  # ships are to be called this long before their hulls could touch
    confined_margin_deg: float = 20.0  # in confined water, ships sound only if so small a swing would make them touch
    confined_warning_min: float = 1.35  # and only this long before
    domain_model: str = "coldwell"  # a key of advisor.sea.domain.DOMAIN_MODELS
    restricted_visibility: bool = False  # Rule 19
    crossing_tolerance_deg: float = 20.0  # Rule 10(c): either side of a right angle to the flow

    def __post_init__(self) -> None:
        check_bounds(self, _BOUNDS)
        if self.alarm_min > self.warning_min:
            raise ValueError("alarm_min must not be more than warning_min")
        if self.domain_model not in DOMAIN_MODELS:
            raise ValueError(f"domain_model must be one of {', '.join(DOMAIN_MODELS)}")

    def forecaster(self, waters: Waters, domains: Mapping[int, Domain] | None = None) -> Forecaster:
        return Forecaster(waters, self.look_ahead_s, self.domain_model, self.close_quarters_m, domains or {})
