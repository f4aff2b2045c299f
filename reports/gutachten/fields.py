"""What only the author can know. While any of it is missing, the report is a draft."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from calc.assessment.doubts.uncertainty import permit_level_is_open
from calc.emission.presets import presets_in_use
from calc.project import PERIODS, Project, ReportFields, Source, Turbine
from calc.project.emissions import LorryEmission, ParkingEmission, RoadEmission
from calc.project.setting_names import REPORT_FIELD_NAMES
from reports.gutachten.text_blocks import text_problems
from reports.scope import Scope, UsedMode
from reports.text import joined

FIELD_LABELS = REPORT_FIELD_NAMES
REQUIRED_FIELDS = ("number", "office", "client", "author")
_IDS_SHOWN = 8


@dataclass(frozen=True)
class Particular:
    """Something that is missing, and where it is entered: a list or section, an object's id and a key."""

    label: str
    collection: str
    subject: str | None = None
    field: str | None = None
    text_block: str | None = None
    """A text of the report that can say it for all objects at once."""


def missing_fields(project: Project) -> list[str]:
    return [particular.label for particular in missing_particulars(project)]


def draft_mark(project: Project) -> str:
    """For a reviewer: why the Gutachten of `project` is a draft. Empty if it is not."""
    missing = "; ".join(label.rstrip(".") for label in missing_fields(project))
    return missing and f"Das Gutachten ist als Entwurf gekennzeichnet. Ihm fehlt: {missing}."


def missing_particulars(project: Project) -> list[Particular]:
    return list(_missing(Scope(project), project.report or ReportFields()))


def _missing(scope: Scope, fields: ReportFields) -> Iterator[Particular]:
    def lacks(block: str) -> bool:
        return _is_blank(fields.texts.get(block))

    def text(label: str, block: str) -> Iterator[Particular]:
        if lacks(block):
            yield Particular(label, "report", None, f"texts.{block}")

    for name in REQUIRED_FIELDS:
        if _is_blank(getattr(fields, name)):
            yield Particular(FIELD_LABELS[name], "report", None, name)
    receivers = scope.project.receivers
    yield from text("Wie die Immissionsorte ausgewählt wurden", "zoning")
    if lacks("zoning"):
        ids = [r.id for r in receivers if _is_blank(r.area_reason)]
        yield from _for_each("Grundlage der Gebietseinstufung", "receivers", ids, "area_reason", "zoning")
    ids = [r.id for r in receivers if scope.has_own_limit(r) and _is_blank(r.limit_reason)]
    yield from _for_each("Begründung des abweichenden Richtwerts", "receivers", ids, "limit_reason")
    if scope.sources("planned"):
        yield from text("Beschreibung des Betriebs", "operation")
    yield from text("Wie die Vorbelastung ermittelt wurde", "existing")
    if lacks("sound_data"):
        yield from _origins(scope)
    for used in open_permit_levels(scope):
        label = f"Art des genehmigten Pegels für {used.label}"
        yield Particular(label, "turbine_types", used.type.id, "permit_level")
    ignored: dict[str, Sequence[Turbine | Source]] = {
        "turbines": scope.turbines("ignored"),
        "sources": scope.sources("ignored"),
    }
    for collection, items in ignored.items():
        ids = [item.id for item in items if _is_blank(item.note)]
        yield from _for_each("Grund der Nichtberücksichtigung", collection, ids, "note")
    for problem in text_problems(scope.project):
        yield Particular(problem.message, "report", None, problem.field)


def open_permit_levels(scope: Scope) -> list[UsedMode]:
    modes = scope.modes("existing", "dismantled")
    return [used for used in modes if permit_level_is_open(used.mode, scope.settings)]


def _origins(scope: Scope) -> Iterator[Particular]:
    label = "Herkunft der Schalldaten"
    types = [used.type.id for used in scope.modes() if not _mode_has_origin(used)]
    yield from _for_each(label, "turbine_types", list(dict.fromkeys(types)), "reference", "sound_data")
    sources = [
        s.id for s in scope.project.sources if s.role in ("planned", "existing") and not _has_origin(s)
    ]
    yield from _for_each(label, "sources", sources, None, "sound_data")
    buildings = [
        b.id
        for b in scope.project.buildings
        if b.radiation and b.radiation.role in ("planned", "existing") and _is_blank(b.radiation.origin)
    ]
    yield from _for_each(label, "buildings", buildings, None, "sound_data")


def _mode_has_origin(used: UsedMode) -> bool:
    # The report prints an existing turbine's note as its origin.
    is_noted = all(t.role == "existing" and not _is_blank(t.note) for t in (*used.by_day, *used.by_night))
    return is_noted or not (_is_blank(used.mode.reference) and _is_blank(used.type.reference))


def _has_origin(source: Source) -> bool:
    emissions = [emission for period in PERIODS if (emission := source.emission(period))]
    # These follow from counts by a published method.
    typed = [e for e in emissions if not isinstance(e, ParkingEmission | RoadEmission | LorryEmission)]
    has_preset = any(
        preset.topic in ("power", "moving", "garage", "people") for preset in presets_in_use(source)
    )
    return (
        not typed
        or has_preset
        or any(not _is_blank(text) for text in (source.note, *(e.origin for e in typed)))
    )


def _for_each(
    label: str, collection: str, ids: Sequence[str], field: str | None, text_block: str | None = None
) -> Iterator[Particular]:
    """One entry for all of `ids`, which leads to the first."""
    if ids:
        rest = len(ids) - _IDS_SHOWN + 2
        shown = [*ids[: _IDS_SHOWN - 2], f"{rest} weitere"] if len(ids) > _IDS_SHOWN else ids
        yield Particular(f"{label} für {joined(shown)}", collection, ids[0], field, text_block)


def _is_blank(text: str | None) -> bool:
    return not (text or "").strip()
