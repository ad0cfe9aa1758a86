"""Gathers the settings: a flag beats the environment, which beats the file, which beats the default.

Each value keeps its origin, so that an error can name the flag, the variable, or the file and the key.
"""

import difflib
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from advisor.files.errors import InputError
from advisor.service.config.settings import PASSWORD_VARIABLE, SHARED, Settings
from advisor.service.config.settings_file import read_settings_file
from ingest.addresses.urls import parse_url
from ingest.errors import IngestError

PREFIX = "TSS_"
CONFIG_VARIABLE = "TSS_CONFIG"
SECTIONS = ("risk", "planning", "advice")
NOT_FOR_USERS = tuple(f"risk.{name}" for name in SHARED)
ALIASES = {"sources": "source", "charts": "chart", "feed_timeout": "feed_timeout_s", "safety_depth": "safety_depth_m"}
PATHS = ("record", "state", "logins", "broker_password_file", "broker_ca_file", "broker_cert_file", "broker_key_file")


class Given(NamedTuple):
    """One setting as it was written, and where."""

    key: str  # such as "area" or "planning.decision_time_s"
    value: Any
    origin: str


def defaults() -> dict[str, Any]:
    """The default of every setting, by its key."""
    found = dict(Settings())
    for section in SECTIONS:
        found |= {f"{section}.{name}": value for name, value in vars(found.pop(section)).items()}
    return {key: value for key, value in found.items() if key not in NOT_FOR_USERS}


def gather_settings(config: Path | None = None, **flags: object) -> Settings:
    """The settings, or InputError. `flags` have the names of settings, and one that is None was not given."""
    path = config or os.environ.get(CONFIG_VARIABLE)
    layers = (*(_from_file(Path(path)) if path else ()), *_from_environment(), *_from_flags(flags))
    given = {each.key: each for each in layers}
    try:
        settings = Settings.model_validate(_nested(given))
    except ValidationError as error:
        raise InputError("\n".join(dict.fromkeys(_explain(each, given) for each in error.errors()))) from None
    _check_urls(settings, given)
    return settings


def _from_flags(flags: Mapping[str, object]) -> Iterator[Given]:
    for name, value in flags.items():
        if value is not None and value is not False and value != []:
            yield Given(ALIASES.get(name, name), value, f"--{name.replace('_', '-')}")


def _from_environment() -> Iterator[Given]:
    """Other programs' variables may begin with TSS_ too, so only within a section is an unknown name an error."""
    known = defaults()
    for variable, text in sorted(os.environ.items()):
        key = _spelled(variable.removeprefix(PREFIX).replace("__", "."))
        if variable.startswith(PREFIX) and text.strip() and (key in known or key.partition(".")[0] in SECTIONS):
            yield _known(Given(key, _split(key, text, known.get(key)), variable))


def _split(key: str, text: str, default: object) -> object:
    if key == "source":
        return re.split(r",?\s+|,(?=[a-z]+://)", text.strip())
    if key == "chart":
        return text.split(os.pathsep)
    return re.findall(r"[^\s,\[\]]+", text) if isinstance(default, tuple) else text


def _from_file(path: Path) -> Iterator[Given]:
    seen = set()
    for written, value in _flattened(read_settings_file(path)):
        given = _known(Given(_spelled(written), value, f"{path}: {written}"))
        if given.key in seen:
            raise InputError(f"{given.origin}: it is given twice")
        if isinstance(value, str | list) and re.search(r"\\[tnrx]", repr(value).replace("\\\\", "")):
            raise InputError(f"{given.origin}: a backslash within double quotes is an escape: write a path with /")
        seen.add(given.key)
        if value != "" or defaults()[given.key] not in (None, ()):  # "" leaves unset what need not be set
            yield given._replace(value=_beside(path.parent, given.key, value))


def _flattened(document: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in document.items():
        if isinstance(value, dict):
            yield from ((f"{name}.{key}", inner) for key, inner in value.items())
        else:
            yield name, value


def _beside(folder: Path, key: str, value: Any) -> Any:
    """A path in the file is relative to the file. A chart may also be the name of a bundled one."""
    if key == "chart" and isinstance(value, list):
        return [_beside(folder, key, each) for each in value]
    if isinstance(value, str) and (key in PATHS or key == "chart"):
        path = folder / os.path.expanduser(value.strip())  # noqa: PTH111  (Path's raises for an unknown user)
        return value if key == "chart" and value.strip().isalpha() and not path.is_file() else str(path)
    return value


def _spelled(written: str) -> str:
    key = re.sub(r"[\s-]+", "_", written.strip().lower())
    return ALIASES.get(key, key)


def _known(given: Given) -> Given:
    known = defaults()
    if given.key not in known:
        raise InputError(f"{given.origin}: there is no such setting{_hint(given.key, list(known))}")
    if isinstance(given.value, bool) and not isinstance(known[given.key], bool) and given.key != "http":
        raise InputError(f"{given.origin}: it cannot be true or false")
    return given


def _hint(key: str, known: list[str]) -> str:
    name = key.rpartition(".")[2]
    if name.endswith("password"):
        return f". A password goes in {PASSWORD_VARIABLE}, or in the file that broker_password_file names"
    by_name = {each.rpartition(".")[2]: each for each in known}
    if not (near := difflib.get_close_matches(name, by_name, 1)):
        return ""
    section, _, meant = by_name[near[0]].rpartition(".")
    if section == key.rpartition(".")[0]:
        return f". Did you mean {meant}?"
    return f". Did you mean {meant}, {f'under [{section}]' if section else 'above the first [section]'}?"


def _nested(given: Mapping[str, Given]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value, _ in given.values():
        section, _, name = key.rpartition(".")
        (values.setdefault(section, {}) if section else values)[name] = value
    return values


def _explain(error: ErrorDetails, given: Mapping[str, Given]) -> str:
    cause = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    place = [str(part) for part in error["loc"]]
    if place[0] in SECTIONS and len(place) == 1:  # the section's own check, whose message names the settings
        inside = {key.partition(".")[2]: each.origin for key, each in given.items() if key.startswith(f"{place[0]}.")}
        named = [origin for name, origin in inside.items() if name in cause]
        return f"{' and '.join(named) or place[0]}: {cause}"
    return f"{given['.'.join(place[: 2 if place[0] in SECTIONS else 1])].origin}: {cause}"


def _check_urls(settings: Settings, given: Mapping[str, Given]) -> None:
    key = "broker"
    try:
        settings.broker_address()
        key = "source"
        for source in set(settings.source) - {"-"}:
            parse_url(source)
    except IngestError as error:
        raise InputError(f"{given[key].origin}: {error}") from None
