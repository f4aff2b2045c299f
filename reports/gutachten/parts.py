"""The parts of a report that can be written on their own."""

from calc.project import Project
from reports.scope import Scope

APPENDICES = {
    "main-result": "Hauptergebnis",
    "details": "Detaillierte Ergebnisse",
    "assumptions": "Annahmen für Schallberechnung",
    "map": "Isophonenkarte",
    "emission-data": "Emissionsdaten",
    "photos": "Fotodokumentation",
}
PARTS = {"all": "Gutachten mit allen Anhängen", "appendix": "Alle Anhänge", **APPENDICES}


def available_parts(project: Project) -> dict[str, str]:
    """Those of `PARTS` that the project has content for."""
    kinds = {attachment.kind for attachment in project.attachments}
    has_data = any(used.mode.measurements or used.mode.lwa_by_hub_wind for used in Scope(project).modes())
    present = {"emission-data": has_data or "data_sheet" in kinds, "photos": "photo" in kinds}
    return {key: label for key, label in PARTS.items() if present.get(key, True)}
