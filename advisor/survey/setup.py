"""What every step of a survey needs to make the same core that `replay --no-advice` has."""

import hashlib
import pickle
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from advisor.chart.model import Chart
from advisor.files.errors import InputError
from advisor.service.config.settings import Settings
from advisor.service.logs import start_logging
from advisor.survey.workspace import Workspace, key_of, replacing
from advisor.watch.core import Core

SHARED = {"feed_timeout_s", "chart", "bbox", "log_level", "risk", "planning"}  # no address or password goes to a worker


@dataclass(frozen=True)
class Setup:
    """The chart may be megabytes, so it reaches the workers through the workspace, and not with each job."""

    settings: Settings
    chart_file: Path
    chart_digest: str
    origin: tuple[float, float] | None  # with no chart, the first place heard of, about which the plane is laid

    @classmethod
    def of(cls, settings: Settings, chart: Chart, workspace: Workspace, origin: tuple[float, float] | None) -> "Setup":
        packed = pickle.dumps(chart)
        with replacing(path := workspace.folder / "chart.pickle") as unfinished:
            unfinished.write_bytes(packed)
        shared = Settings(no_advice=True).model_copy(update={name: getattr(settings, name) for name in SHARED})
        return cls(shared, path, hashlib.sha256(packed).hexdigest(), None if chart.parts else origin)

    @property
    def key(self) -> str:
        settings = self.settings
        given = settings.for_detector(), settings.feed_timeout_s, settings.bbox, self.chart_digest, self.origin
        return key_of("setup", *given)

    def core(self) -> Core:
        start_logging(self.settings.log_level)  # a worker would otherwise print every debug line
        core = self.settings.core(_chart_in(self.chart_file, self.chart_digest))
        if self.origin:
            core.waters.plane.point(*self.origin)
        return core


@lru_cache(maxsize=1)
def _chart_in(path: Path, digest: str) -> Chart:
    """Load the survey's stored chart. Only the very bytes that this survey wrote are unpickled."""
    packed = path.read_bytes()
    if hashlib.sha256(packed).hexdigest() != digest:
        raise InputError(f"{path}: it has changed. Is another survey writing to the same --out?")
    chart: Chart = pickle.loads(packed)
    return chart
