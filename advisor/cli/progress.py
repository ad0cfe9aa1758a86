"""A progress bar for work that goes scenario by scenario."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from advisor.cli.output import plain


@contextmanager
def progress(doing: str, done: int, total: int) -> Iterator[None]:
    """A bar on a terminal, which is gone before anything else is printed."""
    if not sys.stderr.isatty():
        yield
        return
    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        bar.add_task(plain(f"{done + 1}/{total} {doing}"), completed=done, total=total if total > 1 else None)
        yield
