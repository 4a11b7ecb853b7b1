"""The pydantic model of each kind, and the check of one block against it."""

from functools import cache
from typing import Any

from pydantic import Field, ValidationError, create_model

from tschlab.campaign.catalog import Kind, Option, default_kind, kinds
from tschlab.campaign.input_files import InputFiles
from tschlab.campaign.recorded import review_recording
from tschlab.campaign.rich_options import rich_options
from tschlab.campaign.strict_model import StrictModel
from tschlab.campaign.value_types import Fault, Label, faults_of, list_type, option_type, plain_word
from tschlab.errors import shorten, suggest

Block = dict[str, Any]


class FaultsFound(Exception):
    def __init__(self, faults: list[Fault]) -> None:
        self.faults = faults


def _advising_base(kind: Kind) -> type[StrictModel]:
    class KindModel(StrictModel):
        @classmethod
        def advise(cls, key: str) -> str:
            owners = [
                name
                for name, other in kinds(kind.block).items()
                if key in other.options and other is not kind
            ]
            if owners:
                return (
                    f"it is an option of {' and '.join(owners)}, but the kind here is {kind.name}"
                )
            return super().advise(key)

    return KindModel


@cache
def model_of(kind: Kind) -> type[StrictModel]:
    fields: dict[str, Any] = {}
    for name, option in kind.options.items():
        fields[name] = option_type(option), Field(option.default, description=option.help)
    for name, special in rich_options(kind).items():
        plain = kind.options.get(name, Option(name, "", ""))
        if special is None:
            del fields[name]
        else:
            default: Any = ... if special.required else plain.default
            fields[name] = special.type, Field(default, description=special.help or plain.help)
    if kind.block == "interference" and kind.name == "markov":
        regimes = list_type(model_of(kinds("interference")["stationary"]))
        text = (
            "Options of stationary for each regime; by default its loss moved 0, 4, "
            "8 and 12 channels up"
        )
        fields["regimes"] = regimes, Field(None, description=text)
    if kind.block != "run":
        fields["label"] = Label, Field(None, description="Its name in tables and plots")
    return create_model(f"{kind.block}.{kind.name}", __base__=_advising_base(kind), **fields)


def validate_options(kind: Kind, options: Block, files: InputFiles) -> Block:
    """Every option of the kind, with defaults. Raises FaultsFound."""
    try:
        model = model_of(kind).model_validate(options, context=files)
    except ValidationError as error:
        raise FaultsFound(faults_of(error)) from None
    return _to_data(model)  # type: ignore[no-any-return]


def _to_data(value: Any) -> Any:
    if isinstance(value, StrictModel):
        return {name: _to_data(item) for name, item in value}
    return [_to_data(item) for item in value] if isinstance(value, list) else value


def _without_stationary(regime: object) -> object:
    if isinstance(regime, dict) and plain_word(regime.get("kind")) == "stationary":
        return {key: value for key, value in regime.items() if key != "kind"}
    return regime


def _resolve_group(written: object, files: InputFiles) -> Block:
    if not isinstance(written, dict):
        cause = (
            "expected a group such as {ids: [1, 2], mains: true}, or a list of them; "
            "the number of nodes is topology.nodes"
        )
        raise FaultsFound([((), cause)])
    group = validate_options(kinds("nodes")[""], written, files)
    given = {name for name, value in group.items() if value is not None} - {"label"}
    if given <= {"ids"} or given == {"type"}:
        raise FaultsFound(
            [((), "the group sets nothing; give it mains, battery, leaf or the like")]
        )
    return group


def resolve_block(block: str, written: object, files: InputFiles) -> Block:
    """The block with its kind and every option. Raises FaultsFound."""
    if block == "nodes":
        return _resolve_group(written, files)
    if isinstance(written, str) and block not in ("mac", "site"):
        written = {"kind": written}
    if not isinstance(written, dict | None):
        advice = "; to compare several, list them under sweep" if isinstance(written, list) else ""
        raise FaultsFound([((), f"expected a mapping of options{advice}")])
    options = dict(written or {})
    if not default_kind(block):
        return validate_options(kinds(block)[""], options, files)
    name = options.pop("kind", None) or default_kind(block)
    if (kind := kinds(block).get(plain_word(name))) is None:
        raise FaultsFound(
            [(("kind",), f"unknown {block} {shorten(name)}; {suggest(str(name), kinds(block))}")]
        )
    if isinstance(options.get("regimes"), list):
        options["regimes"] = [_without_stationary(regime) for regime in options["regimes"]]
    resolved = {"kind": kind.name, **validate_options(kind, options, files)}
    if kind.name == "recorded" and (faults := review_recording(resolved, options, files)):
        raise FaultsFound(faults)
    replaced = [
        key for key in ("loss", "table", "wifi_channels", "combine") if options.get(key) is not None
    ]
    if resolved.get("regimes") and replaced:
        raise FaultsFound(
            [((replaced[0],), "has no effect beside regimes; move it into each regime")]
        )
    return resolved


def kind_of(block: str, resolved: Block) -> Kind:
    return kinds(block)[resolved["kind"] if default_kind(block) else ""]
