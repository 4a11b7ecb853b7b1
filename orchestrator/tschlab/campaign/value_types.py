"""Pydantic types for the values of options."""

import re
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, ValidationError, WithJsonSchema

from tschlab import limits
from tschlab.campaign.catalog import Option
from tschlab.errors import shorten, suggest
from tschlab.inputs.document import KeyPath
from tschlab.inputs.quantities import may_be_thousands, parse_quantity, split_quantity, tidy
from tschlab_analysis.scenarios import as_list

Fault = tuple[KeyPath, str]


def plain_word(value: object) -> str:
    """A kind or choice in any letter case, with _ or a space for -."""
    return str(value).strip().lower().replace("_", "-").replace(" ", "-")


def number_type(
    low: float, high: float, unit: str = "", whole: bool = False, hint: str = ""
) -> Any:
    def validate(value: object) -> float:
        number = tidy(parse_quantity(value, unit))
        # Counts and bits have no decimals, unless a larger unit is given.
        is_count = (whole or unit == "b/s") and number == float(split_quantity(value)[0])
        if is_count and may_be_thousands(value):
            raise ValueError(
                f"{shorten(value)} is ambiguous; write thousands as 20000 or 20_000, "
                "and a whole number without decimals"
            )
        if whole and not isinstance(number, int):
            raise ValueError(f"expected a whole number{unit and ' of '}{unit}, not {number:g}")
        if not low <= number <= high:
            forgot_unit = unit == "b/s" and not split_quantity(value)[1]
            advice = "; give a unit, as in 5 Mb/s" if forgot_unit else hint
            raise ValueError(
                f"must be from {tidy(low):_} to {tidy(high):_}{unit and ' '}{unit}, "
                f"not {number:_}{advice}"
            )
        return number

    plain = {"type": "integer" if whole else "number", "minimum": low, "maximum": high}
    written = {"type": "string", "pattern": r"^\s*[-+]?[0-9.]"}
    return Annotated[float, PlainValidator(validate), WithJsonSchema({"anyOf": [plain, written]})]


def choice_type(choices: Sequence[str]) -> Any:
    def validate(value: object) -> str:
        for choice in choices:
            if plain_word(choice) == plain_word(value):
                return choice
        raise ValueError(f"unknown value {shorten(value)}; {suggest(str(value), choices)}")

    return Annotated[str, PlainValidator(validate), WithJsonSchema({"enum": list(choices)})]


def list_type(item: Any) -> Any:
    """A list that is not empty; one item may stand for it."""
    return Annotated[
        list[item],
        Field(min_length=1),
        BeforeValidator(as_list, json_schema_input_type=list[item] | item),
    ]


def table_type(item: Any) -> Any:
    """Rows of items; one row may stand for it."""

    def as_rows(value: object) -> object:
        return (
            [value]
            if isinstance(value, list) and value and not isinstance(value[0], list)
            else value
        )

    row: Any = Annotated[list[item], Field(min_length=1)]
    return Annotated[
        list[row],
        Field(min_length=1),
        BeforeValidator(as_rows, json_schema_input_type=list[row] | list[item]),
    ]


def option_type(option: Option) -> Any:
    if option.type == "bool":
        return bool
    if option.type == "enum":
        return choice_type(option.choices)
    if option.type == "text":
        return Label
    number = number_type(*option.bounds, option.unit, option.type == "int")
    if option.shape == "list":
        return list_type(number)
    return table_type(number) if option.shape == "table" else number


def _validate_label(value: object) -> str:
    if not isinstance(value, str) or not value.strip():
        raise ValueError("expected some text")
    if len(value) > limits.LABEL_LENGTH or re.search(
        r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", value
    ):
        raise ValueError(f"expected one line of at most {limits.LABEL_LENGTH} characters")
    return str(value)


Label = Annotated[
    str, PlainValidator(_validate_label), WithJsonSchema({"type": ["string", "number"]})
]

_PLAIN_CAUSES = {
    "missing": "is required; add it",
    "too_short": "must not be empty",
    "list_type": "expected a list, such as [1, 2]",
    "dict_type": "expected a mapping, such as {key: value}",
    "model_type": "expected a mapping, such as {key: value}",
    "bool_parsing": "expected true or false",
    "bool_type": "expected true or false",
    "string_type": "expected some text",
}


def faults_of(error: ValidationError) -> list[Fault]:
    """Pydantic's errors in the user's words."""
    return [
        (
            tuple(str(part) for part in item["loc"] if part != "[key]"),
            _PLAIN_CAUSES.get(item["type"], item["msg"].removeprefix("Value error, ")),
        )
        for item in error.errors()
    ]
