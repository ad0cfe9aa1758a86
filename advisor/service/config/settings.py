"""What can be set, with the defaults and the bounds. config/advisor.toml explains each."""

import re
import unicodedata
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Literal

from platformdirs import user_state_path
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from advisor.advice.settings import AdviceSettings
from advisor.chart.model import Chart
from advisor.chart.reading import SAFETY_DEPTH_M, read_chart
from advisor.chart.shapes import edges_of
from advisor.risk.settings import RiskSettings
from advisor.scenario.model import SettingsEntry
from advisor.service.listening import Address
from advisor.watch.core import Core
from ingest.addresses.mqtt_address import MqttAddress, mqtt_address
from ingest.addresses.urls import parse_url
from ingest.picture import TrafficPicture
from ingest.target import Box

PASSWORD_VARIABLE = "TSS_BROKER_PASSWORD"
OFF = "off"
OPEN_WATER = "open-water"
SHARED = ("domain_model", "restricted_visibility", "crossing_tolerance_deg")  # set under [planning], for [risk] too
_AREA = re.compile(r"[\w.-]{1,64}")


def _area(name: str) -> str:
    name = unicodedata.normalize("NFC", name)
    if not _AREA.fullmatch(name):
        raise ValueError("it is one level of a topic: write up to 64 letters, digits, dots, hyphens and underscores")
    return name


def _address(text: str) -> str:
    return str(Address.parse(text))


def _address_or_off(value: object) -> str:
    return OFF if value is False or str(value).strip().lower() == OFF else _address(str(value).strip())


def _host_name(text: str) -> str:
    if not re.fullmatch(r"[\w.-]{1,253}|[0-9A-Fa-f]*:[0-9A-Fa-f]*:[0-9A-Fa-f:.]*", text):
        raise ValueError("write a host's name or address alone, such as vts.example.org, with no scheme or port")
    return text


def _four_edges(value: object) -> object:
    return edges_of(",".join(map(str, value)) if isinstance(value, list | tuple) else str(value))


def _listed(value: object) -> object:
    return [value] if isinstance(value, str) else value


class Settings(BaseModel):
    """Every setting of `run`, `replay` and `demo`, and the parts that are made from them."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, str_strip_whitespace=True
    )

    source: Annotated[tuple[str, ...], BeforeValidator(_listed), Field(max_length=100, repr=False)] = ()
    feed_timeout_s: Annotated[float, Field(gt=0, le=86_400)] = 120.0
    chart: Annotated[tuple[str, ...], BeforeValidator(_listed)] = ()
    bbox: Annotated[tuple[float, float, float, float] | None, BeforeValidator(_four_edges)] = None
    safety_depth_m: Annotated[float, Field(ge=0, le=1000)] = SAFETY_DEPTH_M
    area: Annotated[str, AfterValidator(_area)] | None = None
    station: Annotated[str, Field(min_length=1, max_length=40)] | None = None
    no_advice: bool = False

    broker: Annotated[str | None, Field(repr=False)] = None
    broker_username: str | None = None
    broker_password_file: Path | None = None
    broker_ca_file: Path | None = None
    broker_cert_file: Path | None = None
    broker_key_file: Path | None = None
    embedded_broker: Annotated[str, AfterValidator(_address)] = "127.0.0.1:1883"
    traffic_interval_s: Annotated[float, Field(ge=0)] = 5.0

    http: Annotated[str, BeforeValidator(_address_or_off)] = "127.0.0.1:8080"
    tiles: str | None = None
    http_hosts: Annotated[
        tuple[Annotated[str, AfterValidator(_host_name)], ...], BeforeValidator(_listed), Field(max_length=100)
    ] = ()
    logins: Path | None = None
    state: Path | None = None
    state_limit_mb: Annotated[float, Field(ge=1)] = 2000.0
    log_days: Annotated[float, Field(gt=0, le=3660)] = 30.0
    record: Path | None = None
    record_limit_mb: Annotated[float, Field(gt=0)] = 10_000.0
    worker_timeout_s: Annotated[float, Field(gt=0, le=3600)] = 10.0
    log_level: Annotated[
        Literal["debug", "info", "warning", "error"], BeforeValidator(lambda text: str(text).lower())
    ] = "info"

    risk: RiskSettings = RiskSettings()
    planning: SettingsEntry = SettingsEntry()
    advice: AdviceSettings = AdviceSettings()

    @property
    def area_name(self) -> str:
        """Unless it is named, the area is called after its first chart."""
        stem = unicodedata.normalize("NFC", Path(self.chart[0]).name.partition(".")[0]) if self.chart else OPEN_WATER
        return self.area or "-".join(_AREA.findall(stem.lower()))[:64] or "area"

    @property
    def topic_prefix(self) -> str:
        return f"tss/{self.area_name}/"

    @property
    def station_name(self) -> str:
        """What the advisor calls itself on the radio."""
        named = " ".join(re.findall(r"[^\W_]+", self.area_name)[:3]).title()
        return self.station or ("Traffic Control" if self.area_name == OPEN_WATER else f"{named} Traffic")

    @property
    def state_folder(self) -> Path:
        """Where the state database is. Unless it is named, each area has a folder under the user's state folder."""
        return self.state or user_state_path("tss-advisor", appauthor=False) / re.sub(r"^\.", "_.", self.area_name)

    def read_chart(self, day: date | None = None) -> Chart:
        """The chart as it is in force on a day: by default, today."""
        return read_chart(self.chart, self.bbox if self.chart else None, self.safety_depth_m, day)

    def for_detector(self) -> RiskSettings:
        """The `[risk]` section, with what it shares with `[planning]`."""
        return replace(self.risk, **{name: getattr(self.planning, name) for name in SHARED})

    def core(self, chart: Chart, time_limit_s: float | None = None, picture: TrafficPicture | None = None) -> Core:
        """A new core. `time_limit_s` is for one plan, unless the settings give their own."""
        advice = replace(self.advice, time_limit_s=self.advice.time_limit_s or time_limit_s)
        box = Box(*self.bbox) if self.bbox and not self.chart else None
        parts = self.for_detector(), self.planning.for_planner(), None if self.no_advice else advice
        return Core(chart, *parts, box=box, station=self.station_name, picture=picture)

    def broker_address(self) -> MqttAddress | None:
        """The broker that is named, with its login."""
        if not self.broker:
            return None
        return mqtt_address(
            parse_url(self.broker),
            PASSWORD_VARIABLE,
            username=self.broker_username,
            password_file=self.broker_password_file,
            ca_file=self.broker_ca_file,
            cert_file=self.broker_cert_file,
            key_file=self.broker_key_file,
        )
