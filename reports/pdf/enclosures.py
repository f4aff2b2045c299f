"""Pages of other people's PDFs, in a form that keeps the document PDF/A."""

import io
import re
from collections.abc import Iterator

from pypdf import PageObject, PdfReader
from pypdf.generic import ArrayObject, DictionaryObject, IndirectObject, NameObject, PdfObject, StreamObject

from reports.pdf.overlay import page_content
from reports.rasters import pdf_page_picture

_FONT_FILES = ("/FontFile", "/FontFile2", "/FontFile3")
_FORBIDDEN_NAMES = {"/DeviceCMYK", "/DeviceN", "/LZWDecode", "/JPXDecode", "/PS", "/OCG", "/OCMD"}
_FORBIDDEN_KEYS = {"/TR", "/TR2", "/HT", "/OPI", "/Ref", "/Alternates", "/Metadata", "/PieceInfo", "/FFilter"}
_CMYK_COLOUR = re.compile(rb"[\d.]\s+[kK](?:\s|$)|/DeviceCMYK|/CMYK")


# Glyph 0 in a hexadecimal string of two-byte codes, which is how word processors show a missing character.
_NOTDEF = re.compile(rb"<(?:[0-9A-Fa-f]{4})*?0000")


def archivable_pages(content: bytes) -> Iterator[PageObject]:
    """Each page as it is, or as a picture where it would lose something or is known to break PDF/A."""
    for index, page in enumerate(PdfReader(io.BytesIO(content)).pages):
        if _is_archivable(page):
            yield page
        else:
            yield _picture_page(content, index)


def _picture_page(content: bytes, index: int) -> PageObject:
    file = io.BytesIO()
    pdf_page_picture(content, index).save(file, "PDF", quality=85)
    return PdfReader(file).pages[0]


def _is_archivable(page: PageObject) -> bool:
    try:
        annotations = (entry.get_object() for entry in page.annotations or ())
        if any(annotation.get("/Subtype") != "/Link" for annotation in annotations):
            return False
        if _draws_forbidden(page_content(page)) or min(page.cropbox.width, page.cropbox.height) <= 0:
            return False
        return not any(map(_breaks_pdf_a, _reachable(page.get("/Resources", DictionaryObject()))))
    except Exception:  # pypdf raises errors of many kinds on odd files, which PDFium still draws.
        return False


def _draws_forbidden(content: bytes) -> bool:
    return bool(_CMYK_COLOUR.search(content) or _NOTDEF.search(content))


def _reachable(start: PdfObject) -> Iterator[PdfObject]:
    waiting, seen = [start], set()
    while waiting:
        entry = waiting.pop()
        if isinstance(entry, IndirectObject):
            if entry.idnum not in seen:
                seen.add(entry.idnum)
                waiting.append(entry.get_object())  # type: ignore[arg-type]
            continue
        yield entry
        if isinstance(entry, DictionaryObject):
            waiting += entry.values()
        elif isinstance(entry, ArrayObject):
            waiting += entry


def _breaks_pdf_a(entry: PdfObject) -> bool:
    if isinstance(entry, NameObject):
        return entry in _FORBIDDEN_NAMES
    if not isinstance(entry, DictionaryObject):
        return False
    if _FORBIDDEN_KEYS & entry.keys() or getattr(entry.get("/Interpolate"), "value", False):
        return True
    if entry.get("/Subtype") == "/Type0":
        # An encoding of its own can lead any code to .notdef.
        return "/Encoding" not in entry or not isinstance(entry["/Encoding"], NameObject)
    if entry.get("/Subtype") in ("/Type1", "/MMType1", "/TrueType", "/CIDFontType0", "/CIDFontType2"):
        descriptor = entry.get("/FontDescriptor", DictionaryObject()).get_object()
        unmapped = entry["/Subtype"] == "/CIDFontType2" and "/CIDToGIDMap" not in entry
        return unmapped or not any(key in descriptor for key in _FONT_FILES)
    if isinstance(entry, StreamObject):
        is_form = entry.get("/Subtype") == "/Form"
        return "/F" in entry or (is_form and _draws_forbidden(entry.get_data()))
    return False
