"""The types that an organisation can use: its own, and the built-in ones."""

import json
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404
from django.urls import reverse

import calc.project
from calc.validation.fields import validate
from noiseapp.accounts.models import Organisation
from noiseapp.catalogue.models import DataSheet, TurbineType

Origins = dict[str, dict[str, str]]
"""By mode and key, how a value came about."""


@dataclass(frozen=True)
class Entry:
    key: str
    """A built-in type's id, or the UUID of an organisation's own."""
    turbine_type: calc.project.TurbineType
    origins: Origins = field(default_factory=dict)
    data_sheets: tuple[DataSheet, ...] = ()
    row: TurbineType | None = None

    @property
    def built_in(self) -> bool:
        return self.row is None

    @property
    def data(self) -> dict[str, Any]:
        return self.turbine_type.model_dump(mode="json")

    @property
    def label(self) -> str:
        return type_label(self.turbine_type)

    @property
    def revision(self) -> int:
        return self.row.revision if self.row else 0

    def get_absolute_url(self) -> str:
        return reverse("catalogue:type", args=[self.key])


def type_label(turbine_type: calc.project.TurbineType) -> str:
    name = turbine_type.name or turbine_type.id
    label = f"{turbine_type.manufacturer or ''} {name}".strip()
    return label if turbine_type.id in name else f"{label} ({turbine_type.id})"


def catalogue_types(organisation: Organisation | UUID) -> list[Entry]:
    own = map(entry_of, _rows().filter(organisation=organisation))
    return [*sorted(own, key=lambda entry: entry.label.casefold()), *_built_in()]


def catalogue_type(organisation: Organisation | UUID, key: str) -> Entry:
    entry = find_type(key)
    if entry.row and entry.row.organisation_id != getattr(organisation, "pk", organisation):
        raise Http404
    return entry


def find_type(key: str) -> Entry:
    """Of any organisation: the caller checks the permission."""
    for entry in _built_in():
        if entry.key == key:
            return entry
    try:
        return entry_of(_rows().get(pk=UUID(key)))
    except (ValueError, TurbineType.DoesNotExist):
        raise Http404 from None


def entry_of(row: TurbineType) -> Entry:
    modes = row.modes.all()
    data = {
        "id": row.key,
        "manufacturer": row.manufacturer or None,
        "name": row.name or None,
        "rotor_diameter": row.rotor_diameter,
        "rated_power": row.rated_power,
        "reference": row.reference or None,
        "modes": [{"id": mode.key, "lwa": mode.lwa, **mode.details} for mode in modes],
    }
    origins = {mode.key: mode.origins for mode in modes}
    return Entry(
        str(row.pk), validate(calc.project.TurbineType, data), origins, tuple(row.data_sheets.all()), row
    )


def _rows() -> QuerySet[TurbineType]:
    return TurbineType.objects.prefetch_related("modes", "data_sheets")


@cache
def _built_in() -> tuple[Entry, ...]:
    types = json.loads(files(__package__).joinpath("built_in.json").read_bytes())["turbine_types"]
    return tuple(Entry(data["id"], validate(calc.project.TurbineType, data)) for data in types)
