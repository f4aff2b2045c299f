"""Lay a document out in parts of bounded size, merge them, and add what needs the whole."""

import gc
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from pypdf import PdfWriter, Transformation
from pypdf.annotations import Link
from pypdf.generic import ArrayObject, Fit, IndirectObject, NameObject, NumberObject, TextStringObject

from calc.basics.levels import Progress
from reports.document import Contents, Document, Enclosure, Heading, Table
from reports.numbering import Numbered, Numbering
from reports.pdf import furniture, overlay
from reports.pdf.archive import make_archivable
from reports.pdf.enclosures import archivable_pages
from reports.pdf.markup import Markup
from reports.pdf.renderer import Box, Rendered, Renderer
from reports.pdf.stamped_rows import StampedRows
from reports.pdf.tags import Tags
from reports.text import one_line, unmarked

ROWS_IN_A_PART = 2500
"""WeasyPrint holds a whole part in memory."""
_ROWS_FOR_A_BLOCK = 5
_USUAL_FRONT_PAGES = 4


def write_pdf(document: Document, target: Path, progress: Progress) -> None:
    numbering, renderer, stamped = Numbering(document), Renderer(), StampedRows()
    is_long = sum(map(_cost, numbering.items)) > 2 * ROWS_IN_A_PART
    markup = Markup(numbering, renderer.assets.url_of, stamped if is_long else None)
    parts = _render_parts(document, numbering, markup, renderer, progress)
    writer = PdfWriter()
    anchors = _anchors(parts)
    for part in parts:
        for page in part.pdf.pages:
            writer.add_page(page)
    tags = Tags(writer, parts)
    _draw_overlays(writer, document, numbering, renderer, stamped, anchors, tags)
    _add_navigation(writer, numbering, anchors, tags)
    tags.write()
    make_archivable(writer, document, parts[0].pdf)
    progress(0.98)
    writer.write(target)


def _render_parts(
    document: Document, numbering: Numbering, markup: Markup, renderer: Renderer, progress: Progress
) -> list[Rendered]:
    items = numbering.items
    front_end = max((n + 1 for n, item in enumerate(items) if isinstance(item.block, Contents)), default=0)
    title_page = markup.title_page(document.title_page, document.draft) if document.title_page else ""
    parts: list[Rendered] = []
    done, whole = 0, max(1, sum(map(_cost, items)))
    for run in _split(items[front_end:]):
        opening = "" if parts or front_end else title_page
        with _collecting_afterwards():
            body = "".join(markup.block(item, {}) for item in run)
            ending = markup.ending(document) if run[-1] is items[-1] else ""
            parts.append(renderer.render(opening + body + ending, tagged=True))
        done += sum(map(_cost, run))
        progress(0.85 * done / whole)
    if parts and not front_end:
        return parts

    # The contents name pages that lie behind their own, whose number they do not depend on.
    numbers = {name: page + 1 + _USUAL_FRONT_PAGES for name, (page, _) in _anchors(parts).items()}
    listed = [
        item.anchor for c in items if isinstance(c.block, Contents) for item in numbering.listed(c.block)
    ]
    for _ in range(2):
        front = renderer.render(
            title_page + "".join(markup.block(item, numbers) for item in items[:front_end]), tagged=True
        )
        assumed, numbers = numbers, {name: page + 1 for name, (page, _) in _anchors([front, *parts]).items()}
        if all(assumed.get(anchor) == numbers[anchor] for anchor in listed):
            break
    return [front, *parts]


@contextmanager
def _collecting_afterwards() -> Iterator[None]:
    """A part's boxes all live until it is drawn. Looking for garbage among them takes a fifth of the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        # The boxes are all in the youngest generation. A full collection would go through the whole process.
        gc.collect(0)
        if was_enabled:
            gc.enable()


def _cost(item: Numbered) -> int:
    return _ROWS_FOR_A_BLOCK + (len(item.block.rows) if isinstance(item.block, Table) else 0)


def _split(items: Sequence[Numbered]) -> Iterator[list[Numbered]]:
    """Each part starts a page: at a heading that does so anyway, or between two tables."""
    run: list[Numbered] = []
    cost = 0
    for item in items:
        if cost >= ROWS_IN_A_PART:
            between_tables = isinstance(item.block, Table) and isinstance(run[-1].block, Table)
            if between_tables or (isinstance(item.block, Heading) and item.block.new_page):
                yield run
                run, cost = [], 0
        run.append(item)
        cost += _cost(item)
    if run:
        yield run


def _anchors(parts: Sequence[Rendered]) -> dict[str, tuple[int, Box]]:
    anchors: dict[str, tuple[int, Box]] = {}
    first = 0
    for part in parts:
        anchors |= {name: (first + page, box) for name, (page, box) in part.anchors.items()}
        first += len(part.pdf.pages)
    return anchors


def _draw_overlays(
    writer: PdfWriter,
    document: Document,
    numbering: Numbering,
    renderer: Renderer,
    stamped: StampedRows,
    anchors: dict[str, tuple[int, Box]],
    tags: Tags,
) -> None:
    total = len(writer.pages)
    frames = furniture.page_frames(
        document, numbering, {name: page for name, (page, _) in anchors.items()}, total
    )
    distinct = list(dict.fromkeys(frames))
    sheets = renderer.render("".join([*distinct, *furniture.page_numbers(total)])).pdf.pages
    frame_forms = {frame: overlay.as_form(writer, sheets[index]) for index, frame in enumerate(distinct)}
    forms: dict[int, list[tuple[IndirectObject, Transformation]]] = defaultdict(list)
    openings: dict[int, list[str]] = defaultdict(list)
    for page, anchor, rows in stamped.forms(writer, renderer, anchors):
        forms[page].append((rows, Transformation()))
        openings[page].append(tags.opening(anchor, page))
    for item in numbering.items:
        if isinstance(item.block, Enclosure):
            for index, enclosed in enumerate(archivable_pages(item.block.content)):
                page, box = anchors[f"{item.anchor}-{index}"]
                forms[page].append((overlay.as_form(writer, enclosed), overlay.fitted_into(box, enclosed)))
                openings[page].append(tags.opening(f"{item.anchor}-{index}", page))
    for page in range(1 if document.title_page else 0, total):
        number = overlay.as_form(writer, sheets[len(distinct) + page])
        forms[page] += [(frame_forms[frames[page]], Transformation()), (number, Transformation())]
    for page, placed in forms.items():
        overlay.draw(writer, writer.pages[page], placed, openings[page])


def _add_navigation(
    writer: PdfWriter, numbering: Numbering, anchors: dict[str, tuple[int, Box]], tags: Tags
) -> None:
    parents: dict[int, IndirectObject] = {}
    for item in numbering.items:
        if item.anchor not in anchors:
            continue
        page, box = anchors[item.anchor]
        title = one_line(unmarked(f"{item.number} {numbering.resolve(item.title)}"))
        if isinstance(item.block, Heading):
            level = max(1, item.block.level)
            fit = Fit.xyz(top=box[3] + 12)
            parents[level] = writer.add_outline_item(
                title=title, page_number=page, parent=parents.get(level - 1), fit=fit, is_open=False
            )
        if entry := anchors.get(f"to{item.anchor}"):
            link = writer.add_annotation(entry[0], Link(rect=entry[1], target_page_index=page))
            link[NameObject("/Dest")] = ArrayObject(
                [writer.pages[page].indirect_reference, NameObject("/Fit")]
            )
            link[NameObject("/F")] = NumberObject(4)  # PDF/A wants every annotation printable.
            link[NameObject("/Contents")] = TextStringObject(title)
            tags.add_link(f"to{item.anchor}", entry[0], link)
