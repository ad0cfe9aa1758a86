import os

import pytest

from tests.promises.client import Client
from tests.promises.releases import NAMES, Release


@pytest.fixture(params=NAMES)
def release(request):
    return Release(request.param)


@pytest.fixture
def client(tmp_path):
    return Client(tmp_path)


@pytest.fixture(autouse=True)
def no_settings_in_the_environment(monkeypatch):
    for name in [name for name in os.environ if name.startswith("TSS_")]:
        monkeypatch.delenv(name)
