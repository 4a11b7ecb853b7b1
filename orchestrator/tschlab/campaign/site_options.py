"""The forms in which users write a site: its walls, its floor plan and its survey."""

import math
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator, WithJsonSchema, model_validator

from tschlab import limits
from tschlab.campaign.change_options import Metres
from tschlab.campaign.strict_model import StrictModel
from tschlab.campaign.value_types import Label, choice_type, list_type, number_type
from tschlab.inputs.geography import parse_degrees
from tschlab.inputs.quantities import METRES
from tschlab.inputs.walls import MOST_LOSS_DB, parse_floor, parse_makeup

Loss: Any = number_type(0, MOST_LOSS_DB, "dB")
_Floor: Any = number_type(-99, 999, whole=True)
_Point: Any = Annotated[list[Metres], Field(min_length=2, max_length=2)]
_Unit: Any = choice_type(tuple(METRES))
_Makeup: Any = Annotated[
    Any, PlainValidator(parse_makeup), WithJsonSchema({"type": ["string", "number"]})
]
_Material: Any = Annotated[Label, BeforeValidator(lambda name: str(parse_makeup(name)))]


class _WallEntry(StrictModel):
    """One wall, or a file of them."""

    start: _Point | None = Field(None, alias="from")
    to: _Point | None = None
    material: _Material | None = None
    loss: Loss | None = None
    floor: _Floor | None = None
    file: str | None = None
    layers: dict[str, _Makeup] | None = None
    unit: _Unit | None = None

    @classmethod
    def advise(cls, key: str) -> str:
        return "a wall has from, to, material or loss, and floor; a file has layers and unit"

    @model_validator(mode="before")
    @classmethod
    def _allow_a_name(cls, data: Any) -> Any:
        return {"file": data} if isinstance(data, str) else data

    @model_validator(mode="after")
    def _need_one_form(self) -> "_WallEntry":
        given = {name for name, value in self if value is not None} - {"floor"}
        is_wall = given in ({"start", "to", "material"}, {"start", "to", "loss"})
        if not is_wall and not {"file"} <= given <= {"file", "layers", "unit"}:
            raise ValueError("expected {from, to} with a material or a loss, or {file, layers}")
        if is_wall and self.start == self.to:
            raise ValueError("this wall starts where it ends")
        return self


def _read_origin(value: object) -> list[float]:
    if not isinstance(value, list) or len(value) not in (2, 3):
        raise ValueError("expected [latitude, longitude], and perhaps the bearing of the y axis")
    try:
        bearing = [float(str(cell)) for cell in value[2:]]
    except ValueError:
        bearing = [math.nan]
    if not all(abs(each) <= 360 for each in bearing):
        raise ValueError("expected the bearing of the y axis in degrees, from north through east")
    degrees = [parse_degrees(str(cell), place == 0) for place, cell in enumerate(value[:2])]
    return degrees + bearing


def _read_image(value: object) -> object:
    floors = value if isinstance(value, dict) else {0: value}
    if not all(isinstance(name, str) for name in floors.values()):
        raise ValueError("expected a file, or {floor: file}")
    by_floor = {str(parse_floor(str(floor))): name for floor, name in floors.items()}
    return by_floor if isinstance(value, dict) else value


def _read_extent(value: object) -> object:
    if not isinstance(value, list) or len(value) != 4:
        raise ValueError("expected [left, bottom, right, top] in metres")
    return value


def _limit_walls(value: object) -> object:
    if isinstance(value, list) and len(value) > limits.WALLS:
        raise ValueError(f"more than the limit of {limits.WALLS:,} walls")
    return None if value == [] else value


_WallList: Any = list_type(_WallEntry)
Walls: Any = Annotated[_WallList | None, BeforeValidator(_limit_walls)]
Materials: Any = dict[_Material, Loss]
Extent: Any = Annotated[list[Metres], BeforeValidator(_read_extent)]
Origin: Any = Annotated[Any, PlainValidator(_read_origin), WithJsonSchema({"type": "array"})]
Image: Any = Annotated[
    Any, PlainValidator(_read_image), WithJsonSchema({"type": ["string", "object"]})
]
