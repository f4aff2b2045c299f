"""The scalar types and the base class of the project file."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints, model_validator

from calc.basics.limits import MAX_ANSWERS, MAX_VERTICES

Period = Literal["weekday", "sunday", "night"]
Load = Literal["existing", "additional", "total"]
Role = Literal["planned", "existing", "dismantled", "ignored"]
PERIODS: tuple[Period, ...] = ("weekday", "sunday", "night")
LOADS: tuple[Load, ...] = ("existing", "additional", "total")
ROLES_OF_LOAD: dict[Load, tuple[Role, ...]] = {
    "existing": ("existing",),
    "additional": ("planned",),
    "total": ("existing", "planned"),
}

# Defaults of keys that a written file leaves out unless they say something.
OMITTED: Any = Field(default=None, exclude_if=lambda value: value is None)
OMITTED_FALSE: Any = Field(default=False, exclude_if=lambda value: not value)
OMITTED_EMPTY: Any = Field(default=(), exclude_if=lambda value: not value)
NO_ANSWERS: Any = Field(default_factory=dict, max_length=MAX_ANSWERS, exclude_if=lambda value: not value)


class Model(BaseModel):
    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        coerce_numbers_to_str=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _null_lists_are_empty(cls, data: Any) -> Any:
        # Not so for numbers: scripts write null for NaN, and a default would hide the lost value.
        if not isinstance(data, dict) or all(value is not None for value in data.values()):
            return data
        lists = {key for key, field in cls.model_fields.items() if field.default == ()}
        return {key: () if value is None and key in lists else value for key, value in data.items()}


_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def _printable(text: str) -> str:
    if _UNPRINTABLE.search(text):
        raise ValueError("enthält Steuerzeichen")
    return text


def _one_line(text: str) -> str:
    if re.search("[\t\r\n]", text):
        raise ValueError("darf keinen Zeilenumbruch und keinen Tabulator enthalten")
    return _printable(text)


def _eight_bands(bands: tuple[float, ...]) -> tuple[float, ...]:
    if len(bands) != 8:
        raise ValueError(f"braucht 8 Oktavwerte (63 Hz bis 8 kHz), hat aber {len(bands)}")
    return bands


def _beside_the_project(name: str) -> str:
    if name.startswith(("/", "\\")) or ":" in name or ".." in re.split(r"[/\\]", name):
        raise ValueError("muss eine Datei im Ordner der Projektdatei oder darunter nennen")
    return name


Identifier = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=100), AfterValidator(_one_line)
]
Name = Annotated[str, StringConstraints(max_length=300), AfterValidator(_printable)]
Text = Annotated[str, StringConstraints(max_length=50_000), AfterValidator(_printable)]
FileName = Annotated[
    str,
    StringConstraints(min_length=1, max_length=255),
    AfterValidator(_one_line),
    AfterValidator(_beside_the_project),
]
Sha256 = Annotated[str, StringConstraints(pattern="^[0-9a-f]{64}$")]

Number = Annotated[float, Field(strict=True)]
Flag = Annotated[bool, Field(strict=True)]
Coordinate = Annotated[Number, Field(ge=-1e8, le=1e8)]
Elevation = Annotated[Number, Field(ge=-500, le=5000)]
Height = Annotated[Number, Field(ge=0, le=400)]
PositiveHeight = Annotated[Number, Field(gt=0, le=400)]
Level = Annotated[Number, Field(ge=-50, le=180)]
Limit = Annotated[Number, Field(ge=20, le=90)]
Surcharge = Annotated[Number, Field(ge=0, le=10)]
Sigma = Annotated[Number, Field(ge=0, le=10)]
GroundFactor = Annotated[Number, Field(ge=0, le=1)]
EightBands = AfterValidator(_eight_bands)
EIGHT_ITEMS = Field(json_schema_extra={"minItems": 8, "maxItems": 8})
Octaves = Annotated[tuple[Level, ...], EightBands, EIGHT_ITEMS]
Point = tuple[Coordinate, Coordinate]
Vertices = Annotated[tuple[Point, ...], Field(min_length=1, max_length=MAX_VERTICES)]
Polyline = Annotated[tuple[Point, ...], Field(min_length=2, max_length=MAX_VERTICES)]
Ring = Annotated[tuple[Point, ...], Field(min_length=3, max_length=MAX_VERTICES)]
