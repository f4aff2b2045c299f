"""What only the author can know. While any of it is missing, the report is a draft."""

from calc.project import Project, ReportFields
from calc.project.setting_names import REPORT_FIELD_NAMES
from reports.gutachten.text_blocks import text_problems
from reports.scope import Scope
from reports.text import joined

FIELD_LABELS = REPORT_FIELD_NAMES
REQUIRED_FIELDS = ("number", "office", "client", "author")
_IDS_SHOWN = 8


def missing_fields(project: Project) -> list[str]:
    scope, fields = Scope(project), project.report or ReportFields()
    missing = [FIELD_LABELS[name] for name in REQUIRED_FIELDS if _is_blank(getattr(fields, name))]
    receivers = project.receivers
    gaps = {
        "Grundlage der Gebietseinstufung": [
            r.id for r in receivers if _is_blank(r.area_reason) and _is_blank(fields.texts.get("zoning"))
        ],
        "Begründung des abweichenden Richtwerts": [
            r.id for r in receivers if scope.has_own_limit(r) and _is_blank(r.limit_reason)
        ],
        "Grund der Nichtberücksichtigung": [e.id for e in scope.emitters("ignored") if _is_blank(e.note)],
    }
    for label, ids in gaps.items():
        if ids:
            shown = (
                [*ids[: _IDS_SHOWN - 2], f"{len(ids) - _IDS_SHOWN + 2} weitere"]
                if len(ids) > _IDS_SHOWN
                else ids
            )
            missing.append(f"{label} für {joined(shown)}")
    return missing + [problem.message for problem in text_problems(project)]


def _is_blank(text: str | None) -> bool:
    return not (text or "").strip()
