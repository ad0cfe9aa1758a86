"""`tss-advisor login`: set the password of a watch officer for the page."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from advisor.cli.output import tell
from advisor.service.web.logins import LONGEST_PASSWORD, set_login


def login(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The officer's name, as the log will show it.")],
    logins: Annotated[
        Path, typer.Option("--logins", metavar="FILE", envvar="TSS_LOGINS", help="The file to keep its hash in.")
    ],
    remove: Annotated[bool, typer.Option("--remove", help="Remove this login.")] = False,
) -> None:
    """Let an officer give commands from the page, or change her password. It is asked for, or read from a pipe.

    Example: tss-advisor login officer --logins logins.txt
    """
    set_login(logins, name, None if remove else _password())
    tell(f"{name} is {'removed from' if remove else 'in'} {logins}. A daemon run with --logins follows it at once.")


def _password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return sys.stdin.readline(4 * LONGEST_PASSWORD).rstrip("\r\n")
