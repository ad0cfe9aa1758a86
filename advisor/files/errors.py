"""Defines the error for input that a user can put right, and two common checks."""

import importlib
from collections.abc import Mapping
from types import ModuleType


class InputError(ValueError):
    """Bad input. The message names the file, the place in it and the cause; the commands exit with status 2."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(f'{purpose} needs the "{extra}" extra. In the checkout: pip install ".[{extra}]"') from error


def check_bounds(settings: object, bounds: Mapping[str, tuple[float, float]]) -> None:
    """Raise ValueError if a field of some settings is out of bounds. `bounds` has the least and the most, by name."""
    for name, (least, most) in bounds.items():
        if not least <= getattr(settings, name) <= most:
            raise ValueError(f"{name} must be from {least} to {most}")
