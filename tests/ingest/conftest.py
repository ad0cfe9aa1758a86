import pytest

from ingest.logs.log import LogOptions
from ingest.logs.reading import read_logs
from ingest.tally import Tally


@pytest.fixture
def tally():
    return Tally()


@pytest.fixture
def save(tmp_path):
    """Writes bytes, text or a list of lines, and gives the path."""

    def save(content, name="log"):
        content = "".join(f"{line}\n" for line in content) if isinstance(content, list) else content
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return str(tmp_path / name)

    return save


@pytest.fixture
def read(save, tally):
    def read(*contents, reader=read_logs, **options):
        paths = [save(content, f"log{number}") for number, content in enumerate(contents, 1)]
        return list(reader(paths, tally, LogOptions(**options)))

    return read
