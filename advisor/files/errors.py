"""The error that a user can put right."""

import importlib
from types import ModuleType


class InputError(ValueError):
    """Bad input. The message names the file, the place in it and the cause; the commands exit with status 2."""


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise InputError(f'{purpose} needs the "{extra}" extra. In the checkout: pip install ".[{extra}]"') from error
