"""Validates the objects of a scenario file, and words what is wrong with them for the user."""

import difflib
from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError, model_validator
from pydantic_core import ErrorDetails

from advisor.files.errors import InputError

MOST_PROBLEMS_TOLD = 10  # lines in one error; the rest are only counted


def _as_number(value: Any) -> Any:
    """Refuse true, false and a decimal comma where a number is wanted."""
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {str(value).lower()}")
    if isinstance(value, str) and "," in value:
        raise ValueError(f"write {value[:20]!r} with a decimal point and no comma")
    return value


def _as_id(value: Any) -> Any:
    """Make a whole float an integer, as a spreadsheet writes the id 12 as 12.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


Id = Annotated[str, Field(min_length=1, max_length=100), BeforeValidator(_as_id)]
NUMERIC = BeforeValidator(_as_number)  # after any bounds in an annotation, or the JSON Schema loses them
Number = Annotated[float, NUMERIC]
Whole = Annotated[int, NUMERIC]


class Entry(BaseModel):
    """Field names may be in any letter case, and null stands for a field left out."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        str_strip_whitespace=True,
        use_attribute_docstrings=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _match_names(cls, given: Any) -> Any:
        """Match the given keys to the fields, whatever their letter case, and drop the nulls."""
        if not isinstance(given, Mapping):
            return given
        known = {(field.alias or name).lower(): field.alias or name for name, field in cls.model_fields.items()}
        matched: dict[str, Any] = {}
        for key, value in given.items():
            name = known.get(str(key).strip().lower())
            if name in matched:
                raise ValueError(f"{name}: is given twice")
            if name is None and cls.model_config["extra"] == "forbid":
                raise ValueError(_unknown_field(str(key), list(known.values())))
            if name is not None and value is not None:
                matched[name] = value
        return matched


Model = TypeVar("Model", bound=Entry)


def validate(model: type[Model], document: Any, source: str) -> Model:
    """Read a parsed document as a model.

    Raises InputError, with a line for each problem that names the file, the ship and the field.
    """
    try:
        return model.model_validate(document)
    except ValidationError as error:
        problems = [[*_place(problem["loc"], document), _cause(problem)] for problem in error.errors()]
        raise refusal(source, [": ".join(problem) for problem in problems]) from None


def refusal(source: str, problems: list[str]) -> InputError:
    """An InputError with a line for each of the first few problems of a file."""
    untold = len(problems) - MOST_PROBLEMS_TOLD
    told = problems[:MOST_PROBLEMS_TOLD] + [f"and {untold} more"] * (untold > 0)
    return InputError("\n".join(f"{source}: {problem}" for problem in told))


def _unknown_field(key: str, known: list[str]) -> str:
    alike = difflib.get_close_matches(key.lower(), known, n=1)
    hint = f"Did you mean {alike[0]}?" if alike else f"The fields are {', '.join(known)}."
    return f"{key[:40]!r}: no such field. {hint}"


def _place(location: tuple[int | str, ...], document: Any) -> list[str]:
    """Where a problem is, in words: the ship if there is one, and the path of the field."""
    ship = []
    if len(location) > 1 and location[0] == "ships":
        ship, location = [_ship_named(_field(document, "ships"), int(location[1]))], location[2:]
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in location).lstrip(".")
    return [*ship, path] if path else ship


def _ship_named(ships: Any, k: int) -> str:
    name = _field(ships[k], "id")
    return f"ship {str(name)[:40]!r}" if isinstance(name, str | int) and name != "" else f"ship number {k + 1}"


def _field(entry: Any, name: str) -> Any:
    fields = entry.items() if isinstance(entry, Mapping) else ()
    return next((value for key, value in fields if str(key).strip().lower() == name), None)


def _cause(problem: ErrorDetails) -> str:
    """What is wrong with a value, in plainer words than pydantic's."""
    match problem["type"]:
        case "missing":
            return "is missing"
        case "value_error":
            return str(problem["ctx"]["error"])
        case "too_long":
            return f"has more than the limit of {problem['ctx']['max_length']} entries"
        case "too_short" | "string_too_short":
            return "is empty"
        case "model_type":
            expected = "should be an object, in braces"
        case "tuple_type" | "list_type":
            expected = "should be a list, in square brackets"
        case _:
            expected = problem["msg"].removeprefix("Input ").partition(", unable")[0]
    return f"{expected}, not {repr(problem['input'])[:40]}"
