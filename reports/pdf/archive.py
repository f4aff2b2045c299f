"""What makes the merged pages a PDF/A-3b file: metadata, output intent, identifier and associated files."""

import datetime
import hashlib
from xml.sax.saxutils import escape

from pypdf import PdfReader, PdfWriter
from pypdf.generic import (
    ArrayObject,
    BooleanObject,
    ByteStringObject,
    IndirectObject,
    NumberObject,
    TextStringObject,
)

from calc.version import __version__
from reports.document import Document, EmbeddedFile
from reports.pdf.overlay import add_object, add_stream, pdf_dictionary
from reports.text import one_line, unmarked

_XMP = """<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>
<x:xmpmeta xmlns:x="adobe:ns:meta/"><rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">
<rdf:Description rdf:about="" xmlns:pdfaid="http://www.aiim.org/pdfa/ns/id/"
 xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:xmp="http://ns.adobe.com/xap/1.0/"
 xmlns:pdf="http://ns.adobe.com/pdf/1.3/">
<pdfaid:part>3</pdfaid:part><pdfaid:conformance>B</pdfaid:conformance>
<dc:title><rdf:Alt><rdf:li xml:lang="x-default">{title}</rdf:li></rdf:Alt></dc:title>
<dc:creator><rdf:Seq><rdf:li>{author}</rdf:li></rdf:Seq></dc:creator>
<xmp:CreateDate>{created}</xmp:CreateDate><pdf:Producer>{producer}</pdf:Producer>
</rdf:Description></rdf:RDF></x:xmpmeta>
<?xpacket end="w"?>"""


def make_archivable(writer: PdfWriter, document: Document, part: PdfReader) -> None:
    """`part` is one of the merged files, whose sRGB output intent they all share."""
    now = datetime.datetime.now(datetime.UTC).replace(microsecond=0)
    stamp = now.strftime("D:%Y%m%d%H%M%SZ")
    title, author = (one_line(unmarked(text)) for text in (document.title, document.author))
    producer = f"noiseapp {__version__}"
    writer.pdf_header = "%PDF-1.7"
    writer.metadata = {"/Title": title, "/Author": author, "/Producer": producer, "/CreationDate": stamp}
    xmp = _XMP.format(title=escape(title), author=escape(author), created=now.isoformat(), producer=producer)
    writer.root_object.update(
        pdf_dictionary(
            Metadata=add_stream(writer, xmp.encode(), compress=False, Type="/Metadata", Subtype="/XML"),
            OutputIntents=part.root_object["/OutputIntents"].clone(writer),
            Lang=TextStringObject("de-DE"),
            ViewerPreferences=pdf_dictionary(DisplayDocTitle=BooleanObject(True)),
        )
    )
    if document.files:
        # A name tree is sorted by its keys' bytes, which for names with umlauts is not their order as text.
        files = [_embed(writer, file, stamp) for file in document.files]
        keys = [TextStringObject(file.name) for file in document.files]
        entries = sorted(zip(keys, files, strict=True), key=lambda entry: entry[0].get_encoded_bytes())
        tree = pdf_dictionary(Names=ArrayObject(half for entry in entries for half in entry))
        writer.root_object.update(
            pdf_dictionary(AF=ArrayObject(files), Names=pdf_dictionary(EmbeddedFiles=tree))
        )
    writer.generate_file_identifiers()


def _embed(writer: PdfWriter, file: EmbeddedFile, stamp: str) -> IndirectObject:
    parameters = pdf_dictionary(
        Size=NumberObject(len(file.content)),
        ModDate=TextStringObject(stamp),
        CheckSum=ByteStringObject(hashlib.md5(file.content, usedforsecurity=False).digest()),
    )
    stream = add_stream(
        writer, file.content, Type="/EmbeddedFile", Subtype=f"/{file.media_type}", Params=parameters
    )
    specification = pdf_dictionary(
        Type="/Filespec",
        F=TextStringObject(file.name),
        UF=TextStringObject(file.name),
        Desc=TextStringObject(file.description),
        AFRelationship=f"/{file.relationship}",
        EF=pdf_dictionary(F=stream, UF=stream),
    )
    return add_object(writer, specification)
