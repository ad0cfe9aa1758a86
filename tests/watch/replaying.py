"""Runs a command in this process, which has the compiled code loaded already."""

import json
from pathlib import Path

from typer.testing import CliRunner

from advisor.cli.main import build_app

FAULTS = Path(__file__).parents[1] / "data" / "faults"
OPEN_WATER = FAULTS / "open-water.geojson"


def printed(command, *arguments):
    """The lines of JSON that it prints."""
    done = CliRunner().invoke(build_app([command]), [command, *map(str, arguments)], catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def replayed(log, *flags):
    return printed("replay", log, "--json", *flags)
