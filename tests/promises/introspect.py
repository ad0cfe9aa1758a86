"""Lists what the installed `advisor` offers, and what it reads from a file, as JSON values.

The tests import it to ask today's code. tests/data/releases/record.py runs it as a script in a release's own Python:

    python introspect.py FUNCTION [FILE]
"""

import inspect
import json
import sys
from pathlib import Path
from unittest import mock

import typer
from pydantic_core import to_jsonable_python

import advisor
from advisor.cli.main import build_app
from advisor.files.bundled import CONFIG
from advisor.service.config.configuration import defaults, gather_settings


def commands():
    """Each command's flags by name, and its positional arguments by their place. The program's own are under ""."""
    program = typer.main.get_command(build_app())
    return {name: _parameters(command) for name, command in {"": program, **program.commands}.items()}


def _parameters(command):
    flags = {name: each for each in command.params if each.param_type_name == "option" for name in each.opts}
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    return {
        name: {
            "takes_a_value": not getattr(each, "is_flag", False),
            "repeats": each.multiple or each.nargs < 0,
            "required": each.required,
            "default": each.default,
        }
        for name, each in (flags | {f"argument {k}": each for k, each in enumerate(arguments, 1)}).items()
    }


def api():
    """For each public name, a function's parameters or a class's bases and public attributes."""
    return {name: _described(getattr(advisor, name)) for name in advisor.__all__}


def _described(public):
    if not inspect.isclass(public):
        parameters = inspect.signature(public).parameters.values()
        return {"parameters": [{"name": p.name, "kind": p.kind.name, "default": _default(p)} for p in parameters]}
    own = [each for each in public.__mro__ if each.__module__.startswith("advisor")]
    names = {name for each in own for name in (*vars(each), *inspect.get_annotations(each))}
    return {
        "bases": [each.__name__ for each in public.__mro__ if each not in own],
        "attributes": sorted(name for name in names if not name.startswith(("_", "model_"))),
    }


def _default(parameter):
    return None if parameter.default is parameter.empty else repr(parameter.default)


def bundled():
    """The names that stand for a bundled chart or scenario."""
    return {kind: sorted(path.stem for path in (CONFIG / kind).iterdir()) for kind in ("charts", "scenarios")}


def default_settings():
    return to_jsonable_python(defaults())


def example_settings():
    """The text of the settings file that users are told to copy."""
    return (CONFIG / "advisor.toml").read_text(encoding="utf-8")


def settings_in(path=None):
    """Every setting, by its key, as read from a file and the environment. Paths are relative to the file."""
    with mock.patch("ssl.create_default_context"):  # the certificates are only named, so that no key need be kept
        settings = gather_settings(path and Path(path))
    found = {}
    for key in defaults():
        section, _, name = key.rpartition(".")
        found[key] = getattr(getattr(settings, section) if section else settings, name)
    text = json.dumps(to_jsonable_python(found))
    return json.loads(text.replace(f"{Path(path).parent}/", "") if path else text)


def scenario_in(path):
    """A scenario as it is understood, in the form of a file that spells out every field."""
    return advisor.read_scenario(path).file.model_dump(mode="json", by_alias=True)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
