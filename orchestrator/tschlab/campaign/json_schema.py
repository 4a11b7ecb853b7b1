"""The JSON Schema of a campaign file, for editors."""

from typing import Any

from pydantic import BaseModel

from tschlab.campaign.blocks import model_of
from tschlab.campaign.catalog import BLOCKS, LISTED_BLOCKS, default_kind, kinds
from tschlab.campaign.settings import Settings
from tschlab.campaign.stacks import kinds_in_stacks
from tschlab.campaign.sweep import Range
from tschlab_analysis.metrics import NODE_METRICS


def campaign_schema() -> dict[str, Any]:
    definitions: dict[str, Any] = {}

    def schema_of(model: type[BaseModel]) -> dict[str, Any]:
        schema = model.model_json_schema()
        definitions.update(schema.pop("$defs", {}))
        return schema

    def block_schema(block: str) -> dict[str, Any]:
        forms = []
        for kind in kinds(block).values():
            form = schema_of(model_of(kind))
            if kind.name:
                form["properties"]["kind"] = {"const": kind.name}
                if kind.name != default_kind(block) and kind.name not in kinds_in_stacks(block):
                    form["required"] = ["kind", *form.get("required", [])]
            forms.append(form)
        short = forms[0]["properties"].get("kind", {}).get("enum") or [
            name for name in kinds(block) if name
        ]
        return {"anyOf": [{"enum": short}, *forms] if short else forms}

    scenario = schema_of(model_of(kinds("run")[""]))
    for block in BLOCKS:
        definitions[block] = block_schema(block)
        one = {"$ref": f"#/$defs/{block}"}
        scenario["properties"][block] = (
            {"anyOf": [one, {"type": "array", "items": one}]} if block in LISTED_BLOCKS else one
        )
    schema = schema_of(Settings)
    schema["properties"]["scenario"] = scenario
    schema["properties"]["require"] |= {
        "properties": {name: {"type": ["number", "string", "null"]} for name in NODE_METRICS},
        "additionalProperties": False,
    }
    schema["properties"]["sweep"] = {
        "description": "Dotted keys of the scenario, with commas between those that move together",
        "type": "object",
        "additionalProperties": {"anyOf": [{"type": "array", "minItems": 1}, schema_of(Range)]},
    }
    definitions["Search"]["properties"]["over"] = schema["properties"]["sweep"]
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **schema,
        "title": "tschlab campaign",
        "$defs": definitions,
    }
