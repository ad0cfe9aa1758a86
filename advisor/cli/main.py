"""The `tss-advisor` program: finds the command, and turns bad input into one line and exit status 2."""

import importlib
import os
import sys
from collections.abc import Iterable
from importlib.metadata import version
from typing import Annotated

import typer

from advisor.cli.output import tell
from advisor.files.errors import InputError
from ingest.errors import IngestError

# Each is a function of that name in the module of that name.
COMMANDS = ("demo", "run", "replay", "forecast", "survey", "plan", "simulate", "decode", "chart", "login")
BAD_INPUT = 2


def _show_version(asked: bool) -> None:
    if asked:
        print(f"tss-advisor {version('tss-advisor')}")
        raise typer.Exit


def _program(
    _: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version and exit.")
    ] = False,
) -> None:
    """Course and speed advice for the ships in a Traffic Separation Scheme. Not certified for navigation.

    Example: tss-advisor demo
    """


def build_app(commands: Iterable[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_program)
    for name in commands:
        app.command(name)(getattr(importlib.import_module(f"advisor.cli.commands.{name}"), name))
    return app


def main() -> None:
    asked = [name for name in COMMANDS if name in sys.argv[1:2]]  # load one command only: `decode` needs no planner
    try:
        build_app(asked or COMMANDS)(prog_name="tss-advisor")
    except (InputError, IngestError) as error:
        for line in str(error).splitlines():
            tell(f"error: {line}")
        sys.exit(BAD_INPUT)
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
