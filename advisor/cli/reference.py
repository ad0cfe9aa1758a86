"""Writes the reference tables of the manual from the code: commands, settings, messages, inputs and metrics.

python -m advisor.cli.reference > docs/reference.md
"""

import json
import re
from collections.abc import Iterable, Iterator
from typing import Any

from typer.main import get_command

from advisor.chart.model import Chart
from advisor.cli.main import build_app
from advisor.export.schemas import MESSAGES, documents
from advisor.files.bundled import CONFIG
from advisor.service.config.configuration import ALIASES, defaults
from advisor.service.config.settings import Settings
from advisor.service.input_gate import InputGate
from advisor.service.station import Station
from advisor.service.web.metrics import Metrics
from ingest.tally import Tally

LEAD = "# Reference\n\nThe code writes this page: `make docs`."


def reference() -> str:
    """The whole page, as Markdown."""
    commands = getattr(get_command(build_app()), "commands", {})
    parts = [LEAD, *_commands(commands), *_settings(commands["run"]), *_messages(), *_inputs(), *_metrics()]
    return "\n\n".join(parts) + "\n"


def _table(headings: Iterable[str], rows: Iterable[Iterable[str]]) -> str:
    head = list(headings)
    lines = [head, ["---"] * len(head), *rows]
    return "\n".join(
        f"| {' | '.join(' '.join(cell.split()).replace('|', '&#124;') for cell in line)} |" for line in lines
    )


def _code(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def _commands(commands: dict[str, Any]) -> Iterator[str]:
    """A flag that several commands share is listed once, and one that gives a setting is left to the settings."""
    usages, users = [], dict[tuple[str, str], list[str]]()
    for name, command in commands.items():
        arguments = [
            each.metavar + "..." * (each.nargs < 0) for each in command.params if each.param_type_name == "argument"
        ]
        usages.append((_code([" ".join([name, *arguments])]), command.help.partition("\n\n")[0]))
        flags = _flags(command)
        for key in flags.keys() & defaults().keys() if "config" in flags else ():
            del flags[key]
        for flag in flags.values():
            words = flag.help + (f" Default: {flag.default:g}." if flag.metavar and flag.default else "")
            users.setdefault((" ".join(filter(None, [flag.opts[0], flag.metavar])), words), []).append(name)
    yield "## Commands"
    yield _table(["Command", "Does"], usages)
    yield "These flags are besides those of the [settings](#settings). `--help` lists all that a command takes."
    yield _table(
        ["Of", "Flag", "Means"], ((", ".join(of), _code([flag]), words) for (flag, words), of in users.items())
    )


def _flags(command: Any) -> dict[str, Any]:
    """The options that a command's help shows, by the name of the setting that each would give."""
    shown = (each for each in command.params if each.param_type_name == "option" and not each.hidden)
    return {ALIASES.get(each.name, each.name): each for each in shown}


def _settings(run: Any) -> Iterator[str]:
    flags, known = _flags(run), defaults()

    def default(key: str) -> str:
        return "" if known[key] in (None, ()) else _code([json.dumps(known[key])])

    rows = (
        (
            _code(keys),
            ", ".join(filter(None, map(default, keys))),
            _code(flags[key].opts[0] for key in keys if key in flags),
            words,
        )
        for keys, words in _explained_settings()
    )
    yield "## Settings"
    yield _table(["Setting", "Default", "Flag", "Means"], rows)


def _explained_settings() -> Iterator[tuple[list[str], str]]:
    """Each paragraph of config/advisor.toml that sets something: its keys, and its comment."""
    section = ""
    for paragraph in (CONFIG / "advisor.toml").read_text(encoding="utf-8").split("\n\n"):
        section = found[1] + "." if (found := re.search(r"^\[(\w+)]", paragraph, re.MULTILINE)) else section
        if keys := re.findall(r"^(?:# )?(\w+) = ", paragraph, re.MULTILINE):
            words = " ".join(re.findall(r"^# (?!\w+ = )(.*)", paragraph, re.MULTILINE))
            yield [section + key for key in keys], words.replace("<", "&lt;")


def _fields(
    schema: dict[str, Any], parts: dict[str, Any], left_out: Iterable[str], prefix: str = ""
) -> Iterator[list[str]]:
    """A row for each field, and for those of any objects that it lists."""
    for name, field in schema["properties"].items():
        if name not in left_out:
            inner = field.get("items", field.get("anyOf", [field])[0])
            inner = parts.get(inner.get("items", inner).get("$ref", "").rpartition("/")[2], inner)
            words = field.get("description", inner.get("description", ""))
            values = inner.get("enum", []) if not all(f"`{value}`" in words for value in inner.get("enum", [])) else []
            yield [_code([prefix + name]), f"{words} {_code(values)}"]
            if "properties" in inner:
                yield from _fields(inner, parts, ("lat", "lon", "mmsi", "name"), f"{prefix}{name}[].")


def _messages() -> Iterator[str]:
    """A field that means the same in several messages is listed once."""
    schemas, users = documents(), dict[tuple[str, ...], list[str]]()
    for name in (*MESSAGES, "forecast"):
        schema = schemas[f"{name}.json"]
        for row in _fields(schema, schema.get("$defs", {}), ("type", "schema", "time")):
            users.setdefault(tuple(row), []).append(name)
    yield "## Messages"
    yield "Each has `type`, `schema` and `time`, and several have these:"
    yield _table(
        ["Field", "Of", "Means"], ((field, ", ".join(of), words) for (field, words), of in users.items() if of[1:])
    )
    for name in (*MESSAGES, "forecast"):
        yield f"### {name}"
        yield _table(["Field", "Means"], (row for row, of in users.items() if of == [name]))


def _inputs() -> Iterator[str]:
    schema = documents()["input.json"]
    yield "## Inputs"
    yield "Each has a `type`, and may have `by`, who gave it, and `request`, which comes back in its result."
    for option in schema["oneOf"]:
        part = schema["$defs"][option["$ref"].rpartition("/")[2]]
        yield f"### {part['properties']['type']['const']}"
        yield part["description"]
        yield _table(["Field", "Means"], _fields(part, schema["$defs"], ("type", "by", "request")))


def _metrics() -> Iterator[str]:
    settings = Settings(no_advice=True)
    station = Station(settings.core(Chart()), settings, None, now=lambda: 0.0, feeds=list, on_messages=print)
    rows = []
    for family in Metrics(station, Tally(), InputGate(station)).registry.collect():
        if family.name.startswith("tss_") and not family.name.endswith("_created"):
            labels = ",".join(getattr(family, "_labelnames", ()))
            name = family.name + "_total" * (family.type == "counter") + (f"{{{labels}}}" if labels else "")
            rows.append((_code([name]), family.type, family.documentation))
    yield "## Metrics"
    yield _table(["Metric", "Type", "Holds"], rows)


if __name__ == "__main__":
    print(reference(), end="")
