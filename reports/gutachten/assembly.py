"""The order of the chapters and appendices, and what stands on every page."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from zoneinfo import ZoneInfo

from reports.document import Block, Document, Heading, SheetHead
from reports.gutachten import front_matter
from reports.gutachten.appendices import assumptions, attached, details, isophones, main_result
from reports.gutachten.case import Case
from reports.gutachten.chapters import (
    emissions,
    existing,
    introduction,
    measures,
    method,
    quality,
    receivers,
    results,
    summary,
    turbines,
)
from reports.gutachten.fields import missing_fields
from reports.gutachten.literature import back_matter, citation_labels
from reports.gutachten.parts import APPENDICES, available_parts
from reports.gutachten.wording import long_date
from reports.revisions import Revision
from reports.text import one_line

Writer = Callable[[Case], Iterator[Block]]
_CHAPTERS: tuple[Writer, ...] = (
    introduction.task,
    introduction.location,
    method.chapter,
    receivers.chapter,
    turbines.chapter,
    emissions.chapter,
    introduction.other_noise,
    existing.chapter,
    results.chapter,
    measures.chapter,
    quality.chapter,
    summary.chapter,
)
_APPENDICES: dict[str, Writer] = {
    "main-result": main_result.appendix,
    "details": details.appendix,
    "assumptions": assumptions.appendix,
    "map": isophones.appendix,
    "emission-data": attached.emission_data,
    "photos": attached.photos,
}
_GERMANY = ZoneInfo("Europe/Berlin")


def assemble(
    case: Case, part: str, revisions: Sequence[Revision], draft: bool, calculated_at: datetime.datetime | None
) -> Document:
    fields, missing = case.fields, missing_fields(case.project)
    now = datetime.datetime.now(_GERMANY)
    revisions = revisions or [Revision(0, fields.date or now.date(), author=fields.author or "")]
    title = one_line(fields.title or "") or "Schallimmissionsprognose"
    title_page = front_matter.title_page(case, title, revisions[-1]) if part == "all" else None
    appendices = list(_appendices(case, part))
    blocks = appendices
    if part == "all":
        body = [block for chapter in _CHAPTERS for block in chapter(case)]
        blocks = [*front_matter.opening(case, revisions, missing), *body]
        blocks += [*back_matter(blocks), *appendices]
    number = one_line(fields.number or "")
    return Document(
        title=f"{title} {case.project.name}",
        head=f"{f'Bericht {number}' if number else title} · Revision {revisions[-1].number}",
        foot=" · ".join(filter(None, [(fields.office or "").strip().partition("\n")[0], case.project.name])),
        author=fields.author or "",
        draft=draft or bool(missing),
        title_page=title_page,
        blocks=blocks,
        sheet_heads=list(_sheet_heads(case, appendices, (calculated_at or now).astimezone(_GERMANY))),
        labels=citation_labels(blocks),
    )


def _appendices(case: Case, part: str) -> Iterator[Block]:
    """An appendix on its own keeps the number that it has in the report."""
    present = [key for key in available_parts(case.project) if key in APPENDICES]
    for number, key in enumerate(present, start=1):
        if part in ("all", "appendix", key):
            yield Heading(APPENDICES[key], key=key, new_page=True, appendix=number)
            yield from _APPENDICES[key](case)


def _sheet_heads(case: Case, appendices: Sequence[Block], time: datetime.datetime) -> Iterator[SheetHead]:
    """A heading with a key opens a sheet; one of the second level names its calculation."""
    project = f"Projekt: {one_line(case.project.name)}"
    origin = (
        f"{long_date(time)}, {time:%H:%M} Uhr · noiseapp {case.result.program_version} · "
        f"Prüfsumme {case.result.checksum}"
    )
    for block in appendices:
        if isinstance(block, Heading) and block.key:
            yield SheetHead(block.key, [f"{project} · Berechnung: {block.text}", origin])
