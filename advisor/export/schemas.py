"""The JSON Schemas and the AsyncAPI file, made from the models that the code uses.

python -m advisor.export.schemas docs/schemas
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaMode, JsonSchemaValue
from pydantic_core import CoreSchema

from advisor.messages.inputs import INPUT, MOST_BYTES, SHIP_INPUT_TYPES, ResultMessage
from advisor.messages.published import (
    AdvisoryMessage,
    AlertMessage,
    EncounterMessage,
    ForecastMessage,
    Published,
    StatusMessage,
    TrafficMessage,
)
from advisor.scenario.model import ScenarioFile
from advisor.scenario.result import PlanResult

MESSAGES: dict[str, type[Published]] = {
    model.model_fields["type"].default: model
    for model in (AdvisoryMessage, EncounterMessage, AlertMessage, TrafficMessage, StatusMessage, ResultMessage)
}
INPUT_CHANNELS = {
    "commands": ("commands", "A reply or a command from the watch.", "input"),
    "from_ship": ("from/{mmsi}", "A ship's own reply or route. The topic gives her MMSI.", "ship_input"),
}  # the end of each one's topic, what it is, and its schema
PARAMETERS = {
    "area": "The name of the watched waters, as --area gives it.",
    "mmsi": "The ship's MMSI, without leading zeros.",
    "id": "The encounter's id.",
}


class _Generator(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def generate_inner(self, schema: Any) -> JsonSchemaValue:
        """Pydantic leaves its own names on the bounds of a number that has a validator before it."""
        names = self.ValidationsMapping.numeric
        return {names.get(key, key): value for key, value in super().generate_inner(schema).items()}

    def generate(self, schema: CoreSchema, mode: JsonSchemaMode = "validation") -> JsonSchemaValue:
        made = super().generate(schema, mode)
        if mode == "serialization":  # output may gain fields, which a user's copy of the schema must let through
            for part in (made, *made.get("$defs", {}).values()):
                part.pop("additionalProperties", None)
        return {"$schema": self.schema_dialect} | made


def documents() -> dict[str, dict[str, Any]]:
    """Every schema, and the AsyncAPI document, by file name."""
    outputs: dict[str, type[BaseModel]] = {"plan": PlanResult, "forecast": ForecastMessage, **MESSAGES}
    return {
        "scenario.json": ScenarioFile.model_json_schema(schema_generator=_Generator),
        **{
            f"{name}.json": model.model_json_schema(schema_generator=_Generator, mode="serialization")
            for name, model in outputs.items()
        },
        "input.json": _input_schema(),
        "ship_input.json": _ship_input_schema(),
        "asyncapi.json": _asyncapi(),
    }


def _input_schema() -> dict[str, Any]:
    schema = INPUT.json_schema(schema_generator=_Generator)
    del schema["discriminator"]  # OpenAPI's form of it, which AsyncAPI does not take
    about = f"One reply or command, of up to {MOST_BYTES // 1024} kB."
    return {"$schema": schema["$schema"], "title": "Input", "description": about} | schema


def _ship_input_schema() -> dict[str, Any]:
    """The same for a ship's own topic, where she need not give her MMSI, and cannot say `passed`."""
    schema, kinds = _input_schema(), [kind.title() for kind in SHIP_INPUT_TYPES]
    parts = {name: schema["$defs"][name] for name in (*kinds, "RoutePoint")}
    for kind in kinds:
        parts[kind]["required"].remove("mmsi")
    parts["Reply"]["properties"]["answer"]["enum"].remove("passed")
    return schema | {"title": "ShipInput", "$defs": parts, "oneOf": [{"$ref": f"#/$defs/{kind}"} for kind in kinds]}


def _asyncapi() -> dict[str, Any]:
    return {
        "asyncapi": "3.0.0",
        "info": {
            "title": "tss-advisor",
            "version": str(StatusMessage.model_fields["schema_"].default),
            "description": "Course and speed advice for the ships in a Traffic Separation Scheme. When an advisory, "
            "encounter or alert has ended, an empty retained message clears its topic.",
        },
        "defaultContentType": "application/json",
        "servers": {"broker": {"host": "127.0.0.1:1883", "protocol": "mqtt", "protocolVersion": "3.1.1"}},
        "channels": {
            **{name: _channel(_topic_of(model), model.__doc__, name) for name, model in MESSAGES.items()},
            **{name: _channel(*channel) for name, channel in INPUT_CHANNELS.items()},
        },
        "operations": {
            **{f"send_{name}": _operation("send", name, each.qos, each.retained) for name, each in MESSAGES.items()},
            **{f"receive_{name}": _operation("receive", name, 1, False) for name in INPUT_CHANNELS},
        },
    }


def _topic_of(model: type[Published]) -> str:
    blanks: dict[str, Any] = {parameter: f"{{{parameter}}}" for parameter in PARAMETERS}
    return model.model_construct(**blanks).topic


def _channel(topic: str, description: str | None, name: str) -> dict[str, Any]:
    address = "tss/{area}/" + topic
    return {
        "address": address,
        "description": description,
        "parameters": {used: {"description": PARAMETERS[used]} for used in re.findall(r"{(\w+)}", address)},
        "messages": {name: {"payload": {"$ref": f"./{name}.json"}}},
    }


def _operation(action: str, name: str, qos: int, retain: bool) -> dict[str, Any]:
    return {
        "action": action,
        "channel": {"$ref": f"#/channels/{name}"},
        "bindings": {"mqtt": {"qos": qos, "retain": retain, "bindingVersion": "0.2.0"}},
    }


if __name__ == "__main__":
    for file_name, document in documents().items():
        Path(sys.argv[1], file_name).write_text(json.dumps(document, indent=2) + "\n", encoding="utf-8")
