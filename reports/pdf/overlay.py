"""Draw one PDF's page onto another's, without parsing either's content."""

from collections.abc import Sequence

from pypdf import PageObject, PdfWriter, Transformation
from pypdf.generic import (
    ArrayObject,
    DecodedStreamObject,
    DictionaryObject,
    IndirectObject,
    NameObject,
    PdfObject,
    RectangleObject,
    StreamObject,
)

from reports.pdf.renderer import Box


def pdf_dictionary(**entries: PdfObject | str) -> DictionaryObject:
    """A plain string among the values is a name, such as "/Form"."""
    return DictionaryObject(
        {
            NameObject(f"/{key}"): value if isinstance(value, PdfObject) else NameObject(value)
            for key, value in entries.items()
        }
    )


def add_object(writer: PdfWriter, content: PdfObject) -> IndirectObject:
    # pypdf has no public way to add an indirect object.
    return writer._add_object(content)


def add_stream(
    writer: PdfWriter, data: bytes, compress: bool = True, **entries: PdfObject | str
) -> IndirectObject:
    stream = DecodedStreamObject()
    stream.set_data(data)
    stream.update(pdf_dictionary(**entries))
    return add_object(writer, stream.flate_encode(level=6) if compress else stream)


def page_content(page: PageObject) -> bytes:
    return b"\n".join(
        stream.get_data()
        for part in _content_parts(page)
        if isinstance(stream := part.get_object(), StreamObject)
    )


def as_form(writer: PdfWriter, page: PageObject) -> IndirectObject:
    """The page's visible content. Its annotations, links and scripts stay behind."""
    resources = page.get("/Resources", DictionaryObject()).get_object().clone(writer)
    return add_stream(
        writer,
        page_content(page),
        Type="/XObject",
        Subtype="/Form",
        BBox=RectangleObject(page.cropbox),
        Resources=getattr(resources, "indirect_reference", None) or resources,
    )


def fitted_into(box: Box, page: PageObject) -> Transformation:
    """Scales `page` into `box`, upright as a viewer shows it, or on its side if it is wider than high."""
    width, height = float(page.cropbox.width), float(page.cropbox.height)
    turn = -page.rotation
    if turn % 180:
        width, height = height, width
    if width > height:
        width, height, turn = height, width, turn + 90
    scale = min((box[2] - box[0]) / width, (box[3] - box[1]) / height)
    crop = page.cropbox
    centred = Transformation().translate(-(crop.left + crop.right) / 2, -(crop.bottom + crop.top) / 2)
    return centred.rotate(turn).scale(scale).translate((box[0] + box[2]) / 2, (box[1] + box[3]) / 2)


def draw(
    writer: PdfWriter,
    page: PageObject,
    forms: list[tuple[IndirectObject, Transformation]],
    openings: Sequence[str] = (),
) -> None:
    """`openings` begin each form's marked content. A form without one is an artifact."""
    # The pages of a part share their resources, so this page gets a copy of its own.
    resources = DictionaryObject(page.get("/Resources", {}).get_object())
    objects = DictionaryObject(resources.get("/XObject", DictionaryObject()).get_object())
    commands = ["Q"]
    for index, (form, transformation) in enumerate(forms):
        objects[NameObject(f"/Overlay{index}")] = form
        opening = openings[index] if index < len(openings) else "/Artifact<</Type/Pagination>>BDC"
        matrix = " ".join(f"{term:.5f}" for term in transformation.ctm)
        commands.append(f"{opening} q {matrix} cm /Overlay{index} Do Q EMC")
    resources[NameObject("/XObject")] = objects
    page[NameObject("/Resources")] = resources
    before, after = (
        add_stream(writer, text.encode(), compress=False) for text in ("q\n", "\n" + "\n".join(commands))
    )
    page[NameObject("/Contents")] = ArrayObject([before, *_content_parts(page), after])


def _content_parts(page: PageObject) -> list[PdfObject]:
    if "/Contents" not in page:
        return []
    contents = page["/Contents"]
    return list(contents) if isinstance(contents, ArrayObject) else [page.raw_get("/Contents")]
