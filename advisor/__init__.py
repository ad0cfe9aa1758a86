"""Course and speed advice for the ships in a Traffic Separation Scheme.

These names are the whole Python API; the packages below may change from one release to the next.

    import advisor

    result = advisor.plan(advisor.read_scenario("crossing.json"))
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from advisor.files.errors import InputError
    from advisor.scenario.reading import read_scenario
    from advisor.scenario.result import PlanResult
    from advisor.scenario.scenario import Scenario
    from advisor.scenario.solving import plan

__all__ = ["InputError", "PlanResult", "Scenario", "plan", "read_scenario"]

# Loaded at first use, so that a command that plans nothing does not wait for the compiler's import.
_HOMES = {
    "InputError": "advisor.files.errors",
    "PlanResult": "advisor.scenario.result",
    "Scenario": "advisor.scenario.scenario",
    "plan": "advisor.scenario.solving",
    "read_scenario": "advisor.scenario.reading",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'advisor' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)
