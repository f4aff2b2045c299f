"""Every write to an organisation's catalogue."""

from pathlib import PurePath
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import IntegrityError, transaction

import calc.project
from calc.basics.errors import InputError, Problem, raise_if_any
from calc.validation.fields import validate
from calc.validation.references import reference_problems
from noiseapp.accounts.models import Organisation
from noiseapp.catalogue.listing import Entry, Origins, find_type
from noiseapp.catalogue.models import DataSheet, OperatingMode, TurbineType
from noiseapp.errors import Conflict
from noiseapp.projects.files import download_name, store_file
from noiseapp.projects.services import empty_document

MAX_OWN_TYPES = 1_000
MAX_DATA_SHEETS = 20


@transaction.atomic
def create_type(*, organisation: Organisation, data: Any, origins: Origins | None = None) -> Entry:
    if TurbineType.objects.filter(organisation=organisation).count() >= MAX_OWN_TYPES:
        raise InputError(f"Der Katalog einer Organisation fasst höchstens {MAX_OWN_TYPES} Typen.")
    return _write(TurbineType(organisation=organisation), _valid(data), origins or {})


@transaction.atomic
def update_type(*, entry: Entry, revision: int, data: Any, origins: Origins | None = None) -> Entry:
    """Raises Conflict unless the type is still at `revision`. Unchanged values keep their origins."""
    row = TurbineType.objects.select_for_update().filter(pk=entry.key, revision=revision).first()
    if row is None or entry.revision != revision:
        raise Conflict(
            "Der Typ wurde inzwischen geändert oder gelöscht. Ihre Änderung ist nicht gespeichert."
        )
    turbine_type = _valid(data)
    before = {mode.id: mode for mode in entry.turbine_type.modes}
    kept = {
        mode.id: {
            key: origin
            for key, origin in entry.origins[mode.id].items()
            if getattr(mode, key) == getattr(before[mode.id], key)
        }
        for mode in turbine_type.modes
        if mode.id in before
    }
    row.modes.all().delete()
    return _write(row, turbine_type, kept | (origins or {}))


def copy_type(*, organisation: Organisation, entry: Entry) -> Entry:
    """An editable copy, without the data sheets."""
    taken = set(TurbineType.objects.filter(organisation=organisation).values_list("key", flat=True))
    data = entry.data | {"id": unused_id(entry.turbine_type.id, taken)}
    return create_type(organisation=organisation, data=data, origins=entry.origins)


def unused_id(wanted: str, taken: set[str]) -> str:
    numbered = (f"{wanted[:90]} ({number})" for number in range(2, len(taken) + 3))
    return wanted if wanted not in taken else next(id for id in numbered if id not in taken)


def attach_data_sheet(*, entry: Entry, upload: UploadedFile) -> DataSheet:
    from reports.attachments import MAX_ATTACHMENT_BYTES, prepare_upload

    if len(entry.data_sheets) >= MAX_DATA_SHEETS:
        raise InputError(f"Ein Typ kann höchstens {MAX_DATA_SHEETS} Datenblätter haben.")
    name = upload.name or "Datenblatt"
    usable = prepare_upload("data_sheet", name, upload.read(MAX_ATTACHMENT_BYTES + 1))
    row = TurbineType.objects.get(pk=entry.key)
    sheet, _ = row.data_sheets.get_or_create(
        sha256=store_file(row.organisation_id, usable.content),
        defaults={"filename": download_name(PurePath(name).stem[:50], usable.suffix)},
    )
    return sheet


def _valid(data: Any) -> calc.project.TurbineType:
    turbine_type = validate(calc.project.TurbineType, data, collection="turbine_types")
    alone = empty_document("", None).model_copy(update={"turbine_types": (turbine_type,)})
    raise_if_any(reference_problems(alone))
    return turbine_type


def _write(row: TurbineType, turbine_type: calc.project.TurbineType, origins: Origins) -> Entry:
    row.key, row.manufacturer, row.name = (
        turbine_type.id,
        turbine_type.manufacturer or "",
        turbine_type.name or "",
    )
    row.rotor_diameter, row.rated_power = turbine_type.rotor_diameter, turbine_type.rated_power
    row.reference = turbine_type.reference or ""
    row.revision += 1
    try:
        row.save()
    except IntegrityError:
        message = f"Einen Typ mit der Kennung „{turbine_type.id}“ gibt es in Ihrem Katalog schon."
        raise InputError(Problem(message, field="id")) from None
    OperatingMode.objects.bulk_create(
        OperatingMode(
            turbine_type=row,
            key=mode.id,
            position=position,
            lwa=mode.lwa,
            details=mode.model_dump(mode="json", exclude={"id", "lwa"}, exclude_unset=True),
            origins=origins.get(mode.id, {}),
        )
        for position, mode in enumerate(turbine_type.modes)
    )
    return find_type(str(row.pk))
