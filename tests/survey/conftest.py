import pytest

from tests.survey import traffic
from tests.survey.rig import Dask, replayed, survey


@pytest.fixture(scope="session")
def dask(tmp_path_factory):
    with Dask(tmp_path_factory.mktemp("dask")) as cluster:
        cluster.add_worker()
        yield cluster


@pytest.fixture(scope="session")
def log(tmp_path_factory):
    return traffic.write_log(tmp_path_factory.mktemp("log") / "strait.csv", traffic.rows())


@pytest.fixture(scope="session")
def chart(tmp_path_factory):
    return traffic.write_chart(tmp_path_factory.mktemp("chart") / "strait.geojson")


@pytest.fixture(scope="session")
def in_replay(log, chart):
    return replayed(log, "--chart", chart)


@pytest.fixture(scope="session")
def whole(dask, log, chart, tmp_path_factory):
    """The survey of the log in one cut."""
    return survey(dask, [log], chart, tmp_path_factory.mktemp("whole"), cut_minutes=1440)
