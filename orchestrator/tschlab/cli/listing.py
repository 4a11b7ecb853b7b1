"""The commands that describe the product."""

import json
from argparse import Namespace

from pydantic import BaseModel

from tschlab.campaign.blocks import model_of
from tschlab.campaign.catalog import BLOCKS, Kind, Option, default_kind, kinds
from tschlab.campaign.json_schema import campaign_schema
from tschlab.campaign.settings import Plot, Settings, Until
from tschlab.campaign.stacks import stacks
from tschlab.errors import InputError, suggest
from tschlab.native import SCENARIOS_DIR, versions


def _write_inline(value: object) -> str:
    """As YAML, on one line."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_write_inline(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(_write_inline, value))}]" if isinstance(value, list) else str(value)


def _print_options(model: type[BaseModel], options: dict[str, Option], indent: str) -> None:
    for name, field in model.model_fields.items():
        if name == "label" or not field.description:
            continue
        option = options.get(name, Option(name, "", ""))
        default = "required" if field.is_required() else json.dumps(field.default).strip('"')
        remarks = " | ".join(option.choices) or option.unit
        print(
            f"{indent}{name}: {default}".ljust(35),
            field.description + (remarks and f" [{remarks}]"),
        )


def _print_block(block: str, shown: list[Kind]) -> None:
    print("scenario" if block == "run" else block)
    for kind in shown:
        if kind.name:
            print(f"  {kind.name}{' (default)' * (kind.name == default_kind(block))}")
        _print_options(model_of(kind), kind.options, "    " if kind.name else "  ")
        for name, options in stacks()[kind.name].items() if block == "stack" else ():
            print(f"    {name}: {_write_inline(options)}")
    print()


def _print_scenarios() -> None:
    print(f"shipped scenarios, in {SCENARIOS_DIR}; run one by its name")
    for path in sorted(SCENARIOS_DIR.rglob("*.yaml")):
        print(f"  {path.relative_to(SCENARIOS_DIR).with_suffix('')}")


def list_kinds(arguments: Namespace) -> None:
    wanted = {
        part.lower().replace("_", "-") for name in arguments.names for part in name.split(".")
    }
    tops: dict[str, type[BaseModel]] = {"campaign": Settings, "until": Until, "plots": Plot}
    blocks = {"scenario": "run"} | {block: block for block in BLOCKS}
    found = {
        block: [kind for kind in kinds(block).values() if wanted <= {heading, kind.name}]
        for heading, block in blocks.items()
    }
    if not any(found.values()) and not any(wanted == {name} for name in (*tops, "scenarios")):
        known = [
            *tops,
            *blocks,
            "scenarios",
            *(name for block in BLOCKS for name in kinds(block) if name),
        ]
        unknown = sorted(wanted - set(known))
        advice = (
            suggest(unknown[0], known)
            if unknown
            else "give one block, one kind, or a block and one of its kinds"
        )
        raise InputError(f"nothing is called {' '.join(arguments.names)}; {advice}")
    for heading, model in tops.items():
        if wanted <= {heading}:
            print(heading)
            _print_options(model, {}, "  ")
            print()
    for block, shown in found.items():
        if shown:
            _print_block(block, shown)
    if wanted <= {"scenarios"}:
        _print_scenarios()


def schema(_: Namespace) -> None:
    print(json.dumps(campaign_schema(), indent=1))


def version(_: Namespace) -> None:
    print(", ".join(f"{name} {number}" for name, number in versions().items()))
