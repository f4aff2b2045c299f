"""The rules of PDF/A-3b that merging, stamping and enclosing could break. It is no full validator."""

from defusedxml import ElementTree
from pypdf import PdfReader
from pypdf.generic import DictionaryObject

_ID = "{http://www.aiim.org/pdfa/ns/id/}"


def archival_faults(path):
    reader = PdfReader(path, strict=True)
    return [
        *_catalogue_faults(reader),
        *(fault for entry in _dictionaries(reader) for fault in _faults(entry)),
    ]


def _catalogue_faults(reader):
    root = reader.root_object
    if "/Metadata" not in root or "/OutputIntents" not in root:
        yield "no metadata or output intent"
        return
    xmp = ElementTree.fromstring(root["/Metadata"].get_data())
    if (xmp.findtext(f".//{_ID}part"), xmp.findtext(f".//{_ID}conformance")) != ("3", "B"):
        yield "no PDF/A-3b identification"
    if reader.xmp_metadata.dc_title["x-default"] != reader.metadata.title:
        yield "titles differ"
    (intent,) = (entry.get_object() for entry in root["/OutputIntents"])
    if intent["/S"] != "/GTS_PDFA1" or intent["/DestOutputProfile"].get_data()[16:20] != b"RGB ":
        yield "no RGB output intent"
    if "/ID" not in reader.trailer or reader.is_encrypted:
        yield "no identifier, or encrypted"
    if {entry.get_object()["/UF"] for entry in root.get("/AF", [])} != set(reader.attachments):
        yield "an embedded file is not associated"


def _dictionaries(reader):
    waiting = [reader.get_object(number) for number in reader.xref[0]]
    while waiting:
        entry = waiting.pop()
        if isinstance(entry, DictionaryObject):
            yield entry
            waiting += entry.values()
        elif isinstance(entry, list):
            waiting += entry


def _faults(entry):
    kind, subtype = entry.get("/Type"), entry.get("/Subtype")
    if kind == "/Font" and subtype not in ("/Type0", "/Type3"):
        descriptor = entry.get("/FontDescriptor", DictionaryObject()).get_object()
        if not any(key.startswith("/FontFile") for key in descriptor):
            yield f"font {entry['/BaseFont']} is not embedded"
    if kind == "/Filespec" and not {"/F", "/UF", "/AFRelationship"} <= entry.keys():
        yield "incomplete file specification"
    if kind == "/EmbeddedFile" and ("/" not in subtype[1:] or "/ModDate" not in entry["/Params"]):
        yield "embedded file without media type or date"
    if kind == "/Annot" and entry.get("/F") != 4:
        yield "annotation is not printable"
    if getattr(entry.get("/Interpolate"), "value", False) or entry.get("/ColorSpace") == "/DeviceCMYK":
        yield "interpolated or CMYK image"
    if {"/JS", "/JavaScript", "/URI", "/AA"} & entry.keys():
        yield "script or outside link"
