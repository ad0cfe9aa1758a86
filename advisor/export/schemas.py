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

from advisor.messages.published import (
    AdvisoryMessage,
    AlertMessage,
    EncounterMessage,
    Published,
    StatusMessage,
    TrafficMessage,
)
from advisor.scenario.model import ScenarioFile
from advisor.scenario.result import PlanResult

MESSAGES: dict[str, type[Published]] = {
    model.model_fields["type"].default: model
    for model in (AdvisoryMessage, EncounterMessage, AlertMessage, TrafficMessage, StatusMessage)
}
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
    """By file name."""
    outputs: dict[str, type[BaseModel]] = {"plan": PlanResult, **MESSAGES}
    return {
        "scenario.json": ScenarioFile.model_json_schema(schema_generator=_Generator),
        **{
            f"{name}.json": model.model_json_schema(schema_generator=_Generator, mode="serialization")
            for name, model in outputs.items()
        },
        "asyncapi.json": _asyncapi(),
    }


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
        "channels": {name: _channel(name, model) for name, model in MESSAGES.items()},
        "operations": {f"send_{name}": _operation(name, model) for name, model in MESSAGES.items()},
    }


def _channel(name: str, model: type[Published]) -> dict[str, Any]:
    blanks: dict[str, Any] = {parameter: f"{{{parameter}}}" for parameter in PARAMETERS}
    address = "tss/{area}/" + model.model_construct(**blanks).topic
    return {
        "address": address,
        "description": model.__doc__,
        "parameters": {used: {"description": PARAMETERS[used]} for used in re.findall(r"{(\w+)}", address)},
        "messages": {name: {"payload": {"$ref": f"./{name}.json"}}},
    }


def _operation(name: str, model: type[Published]) -> dict[str, Any]:
    return {
        "action": "send",
        "channel": {"$ref": f"#/channels/{name}"},
        "bindings": {"mqtt": {"qos": model.qos, "retain": model.retained, "bindingVersion": "0.2.0"}},
    }


if __name__ == "__main__":
    for file_name, document in documents().items():
        Path(sys.argv[1], file_name).write_text(json.dumps(document, indent=2) + "\n", encoding="utf-8")
