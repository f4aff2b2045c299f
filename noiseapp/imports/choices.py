"""What a user decides about an import, on the page or through the API."""

from typing import Annotated, Literal

from pydantic import Field

from calc.project import Area, Role
from calc.project.base import Elevation, Flag, Identifier, Model, Name, Number, PositiveHeight
from calc.project.wind import PermitLevel
from noiseapp.fileio.reading import STOREY_HEIGHT, Roof

OFF = ""
"""As a chosen mode: the turbine stands still."""


class ImportChoices(Model):
    """Each is optional: without it, the file decides."""

    source_crs: Identifier | None = None
    """The file's system, such as "EPSG:31467"."""
    adopt_crs: Flag = True
    """A project that has no coordinates yet takes the file's UTM zone."""
    sheet: Name | None = None
    """The sheet, layer or file of an archive."""
    columns: dict[Identifier, Name] = Field(default_factory=dict, max_length=200)
    """A heading or column letter by key; "" leaves the key unread."""
    unread: Annotated[tuple[Identifier, ...], Field(max_length=300)] = ()
    """Letters of columns to leave out."""
    radius: Annotated[Number, Field(gt=0, le=1_000_000)] | None = None
    """Metres around the project's planned turbines, sources and receivers; 5000 for an official list."""
    role: Role | None = None
    """For turbines whose role the file does not give, or gives in unknown words."""
    roles: dict[Name, Role] = Field(default_factory=dict)
    """By status word, subheading or folder; under "" for turbines that the list leaves without one."""
    permit_level: PermitLevel | None = None
    """What the listed levels of existing turbines are."""
    level_pairs: Flag = False
    """Of two levels in one cell, the higher is by day and the lower at night."""
    layers: dict[Name, Flag] = Field(default_factory=dict)
    """Whether a layer holds buildings, by its name."""
    storey_height: PositiveHeight = STOREY_HEIGHT
    """For buildings of which the file gives only the storeys."""
    areas: dict[Name, Area] = Field(default_factory=dict)
    """By what the file says; under "" for receivers without an area."""
    types: dict[Name, Name] = Field(default_factory=dict)
    """By the type as written: "project:ID", "catalogue:KEY", or "" to leave it open."""
    modes: dict[Name, dict[Name, Name]] = Field(default_factory=dict)
    """By type and mode as written: a mode's id, or "" for off. A missing mode goes by its key."""
    height: PositiveHeight | None = None
    """For buildings whose height the file does not give."""
    ground: Elevation | None = None
    """For new objects without a ground height, where others have one and there is no terrain."""
    roof: Roof = "mean"
    skip_canopies: Flag = False
    same_id: Literal["update", "skip", "rename"] | None = None
    """What becomes of a row whose id the project has, with other values."""
    keep_same_place: Flag = False
    """Also add what stands where the project already has an object."""
    indoor_receivers: Literal["move", "keep"] | None = None
    """What becomes of a receiver within a building's outline: "move" puts it in front of a facade."""
