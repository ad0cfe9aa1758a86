"""The releases that tests/data/releases holds, and how today's output is compared with theirs."""

import json
from datetime import datetime
from pathlib import Path

from jsonschema import Draft202012Validator, FormatChecker

FOLDER = Path(__file__).resolve().parents[1] / "data/releases"
NAMES = sorted(path.parent.name for path in FOLDER.glob("*/interface.json"))

_FORMATS = FormatChecker(())


@_FORMATS.checks("date-time", raises=ValueError)
def _has_a_time_zone(value):
    return not isinstance(value, str) or datetime.fromisoformat(value).tzinfo is not None


class Release:
    def __init__(self, name):
        self.folder = FOLDER / name
        self.interface = self.read("interface.json")

    def read(self, name):
        return json.loads((self.folder / name).read_text(encoding="utf-8"))

    def lines(self, pattern):
        paths = sorted(self.folder.glob(pattern))
        return [json.loads(line) for path in paths for line in path.read_text(encoding="utf-8").splitlines()]

    def refusals(self, documents, schema=None):
        """Why its schemas refuse some documents; nothing if they do not. A message's schema is that of its type."""
        found = set()
        for document in documents:
            name = schema or document["type"]
            validator = Draft202012Validator(self.read(f"schemas/{name}.json"), format_checker=_FORMATS)
            found |= {f"{name} {error.json_path}: {error.message}" for error in validator.iter_errors(document)}
        return sorted(found)


def losses(old, new, place=""):
    """What of an old JSON value is missing or changed in a new one, which may have more keys at any depth."""
    if isinstance(old, dict) and isinstance(new, dict):
        missing = [f"{place}/{key} is missing" for key in old if key not in new]
        return missing + [loss for key in old if key in new for loss in losses(old[key], new[key], f"{place}/{key}")]
    if isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        return [loss for k, each in enumerate(old) for loss in losses(each, new[k], f"{place}/{k}")]
    return [] if old == new else [f"{place} was {old!r}, and is {new!r}"]
