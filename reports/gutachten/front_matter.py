"""The title page, the disclaimer, the revision table and the contents."""

from collections.abc import Iterator, Sequence

from reports.attachments import load_attachment
from reports.document import Block, Callout, Column, Contents, Heading, Picture, Table, TitlePage
from reports.gutachten.case import Case
from reports.gutachten.fields import FIELD_LABELS, REQUIRED_FIELDS
from reports.gutachten.wording import long_date
from reports.revisions import Revision
from reports.text import bold, one_line

MISSING = "[Angabe fehlt]"


def title_page(case: Case, title: str, revision: Revision) -> TitlePage:
    def fact(name: str) -> list[tuple[str, str]]:
        value = (getattr(case.fields, name) or "").strip()
        value = value if name == "client" else one_line(value)
        return [(FIELD_LABELS[name], value or MISSING)] if value or name in REQUIRED_FIELDS else []

    facts = [
        *fact("site"),
        *fact("number"),
        ("Revision", str(revision.number)),
        (FIELD_LABELS["date"], long_date(case.fields.date or revision.date)),
        *fact("client"),
        *fact("author"),
        *fact("checker"),
    ]
    name, _, address = (case.fields.office or "").strip().partition("\n")
    logos = [load_attachment(a, case.base_dir) for a in case.project.attachments if a.kind == "logo"]
    return TitlePage(
        title=title,
        subtitle=one_line(case.project.name),
        facts=facts,
        office=f"{bold(name)}\n{address}".strip(),
        logo=logos[-1] if logos and isinstance(logos[-1], Picture) else None,
    )


def opening(case: Case, revisions: Sequence[Revision], missing: Sequence[str]) -> Iterator[Block]:
    yield _heading("Vorbemerkung")
    yield from case.text("disclaimer")
    if missing:
        gaps = "; ".join(gap.rstrip(".") for gap in missing)
        yield Callout(f"{bold('Dieser Bericht ist ein Entwurf.')} Noch offen: {gaps}.", warning=True)
    yield _heading("Revisionen")
    columns = [Column("Revision"), Column("Datum"), Column("Bearbeitung"), Column("Änderungen")]
    rows: list[list[str | None]] = []
    for index, revision in enumerate(revisions):
        first, *more = revision.changes or ["Keine inhaltliche Änderung" if index else "Erstfassung"]
        rows.append([str(revision.number), long_date(revision.date), revision.author or None, first])
        rows += (["", "", "", change] for change in more)
    yield Table(columns, rows)
    yield _heading("Inhalt", new_page=True)
    yield Contents()
    yield _heading("Abbildungen")
    yield Contents("figures")
    yield _heading("Tabellen")
    yield Contents("tables")


def _heading(text: str, new_page: bool = False) -> Heading:
    return Heading(text, numbered=False, listed=False, new_page=new_page)
