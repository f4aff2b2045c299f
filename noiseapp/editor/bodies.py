"""What the workbench's script sends."""

from typing import Annotated, Any, Literal, TypeVar

from django.http import HttpRequest
from pydantic import Field

from calc.basics.json_text import read_json
from calc.basics.limits import MAX_MODES
from calc.project import Area, Mode
from calc.project.base import Coordinate, Model, Name
from calc.validation.fields import validate

MAX_PASTED_CHARACTERS = 2_000_000
MAX_PASTED_CELLS = 50_000

BodyT = TypeVar("BodyT", bound=Model)
PastedText = Annotated[str, Field(max_length=MAX_PASTED_CHARACTERS)]


class Save(Model):
    revision: int
    """The last one that the browser has seen."""
    changes: list[Any]


class Preview(Model):
    collection: Name
    objects: list[dict[str, Any]]


class NumberCell(Model):
    text: PastedText
    label: Name
    plausible: tuple[float, float]


class Numbers(Model):
    cells: Annotated[list[NumberCell], Field(max_length=MAX_PASTED_CELLS)]


class Places(Model):
    text: PastedText


class Place(Model):
    x: Annotated[Coordinate, Field(strict=False)]
    y: Annotated[Coordinate, Field(strict=False)]


class Rows(Model):
    text: PastedText
    collection: Literal["turbines", "receivers"]
    order: Annotated[list[Name], Field(max_length=50)]
    """The keys of the columns, for a text without headings."""
    area: Area | None = None
    """For receivers without one."""


class ModeEntry(Model):
    stored: Mode | None
    values: dict[str, str] | None = None
    """The form as it was filled in."""


class PastedModes(Model):
    text: PastedText
    taken: Annotated[list[Name], Field(max_length=MAX_MODES)]
    """The ids of the modes that the type has."""
    basis: Literal["manufacturer", "measured", "permit"] | None = None
    rotor_diameter: float | None = None


def body_of(request: HttpRequest, model: type[BodyT]) -> BodyT:
    return validate(model, read_json(request.body))
