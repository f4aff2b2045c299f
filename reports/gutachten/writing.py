"""Put the chapters and appendices together, and write them."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from calc.basics.errors import InputError
from calc.basics.levels import Progress
from calc.engine import require_assessable
from calc.project import Project
from calc.project_file import checksum
from calc.result import Result
from reports.gutachten.parts import PARTS, available_parts
from reports.output import format_of, write_document
from reports.revisions import Revision
from reports.scope import Scope

if TYPE_CHECKING:
    from reports.figures.frame import BaseMapProvider

_MAPS_SHARE = 0.4


def write_report(
    project: Project,
    result: Result,
    target: Path,
    *,
    base_dir: Path | None = None,
    part: str = "all",
    revisions: Sequence[Revision] = (),
    draft: bool = False,
    calculated_at: datetime.datetime | None = None,
    base_map: "BaseMapProvider | None" = None,
    progress: Progress | None = None,
) -> None:
    """Write the report, or one of its `PARTS`, as the PDF, DOCX or XLSX file `target`.

    `result` is the project's, with paths. The last of `revisions` is the one being written. `draft` marks
    even a complete report as ENTWURF.
    """
    check_request(project, target, part)
    suffix = format_of(target)
    if result.checksum != checksum(project):
        raise ValueError("The result was calculated from other input.")
    if not result.receivers[0].paths and any(
        lwa is not None for s in result.sources for lwa in s.lwa.values()
    ):
        raise ValueError("The result has no paths.")

    # Imported late: pages that only list the parts or the text blocks should not load matplotlib.
    from reports.embedded import files_to_embed
    from reports.figures.noise_maps import NoiseMaps
    from reports.figures.plans import Plan
    from reports.gutachten.assembly import assemble
    from reports.gutachten.case import Case

    report = progress or (lambda done: None)
    plan = Plan(project, result, base_map)
    maps = None if suffix == ".xlsx" else NoiseMaps(plan, base_dir, lambda done: report(_MAPS_SHARE * done))
    document = assemble(Case(project, result, base_dir, plan, maps), part, revisions, draft, calculated_at)
    if suffix == ".pdf":
        document = replace(document, files=list(files_to_embed(project, result, base_dir)))
    write_document(document, target, lambda done: report(_MAPS_SHARE + (1 - _MAPS_SHARE) * done))


def check_request(project: Project, target: Path, part: str) -> None:
    """Raise InputError for what can be refused before anything is calculated."""
    format_of(target)
    require_assessable(project)
    if not Scope(project).emitters("planned", "existing"):
        raise InputError("Das Projekt hat weder eine geplante noch eine vorhandene Quelle (role).")
    if part not in PARTS:
        raise InputError(f"Den Teil „{part}“ gibt es nicht. Möglich sind: {', '.join(PARTS)}.")
    if part not in available_parts(project):
        raise InputError(f"Das Projekt hat keinen Inhalt für den Anhang „{PARTS[part]}“.")
