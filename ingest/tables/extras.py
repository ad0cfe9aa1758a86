"""The optional packages that some tables need, and what a user is told who lacks one."""

from importlib import import_module

from ingest.errors import IngestError

_MODULES = {"parquet": "pyarrow", "excel": "python_calamine"}


def has_extra(extra: str) -> bool:
    try:
        import_module(_MODULES[extra])
    except ImportError:
        return False
    return True


def need_extra(extra: str, file: str, what: str) -> None:
    """Raises IngestError, with the command that installs the extra, if it is missing."""
    if not has_extra(extra):
        raise IngestError(
            f'{file}: this is {what}, which needs the "{extra}" extra. In a clone of the project: '
            f'pip install ".[{extra}]"'
        )
