"""Pages of a PDF as pictures."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager

import pypdfium2
from PIL import Image

_LONG_SIDE_PIXELS = 2000
_PDFIUM = threading.Lock()


@contextmanager
def opened_pdf(content: bytes) -> Iterator[pypdfium2.PdfDocument]:
    """PDFium serves one thread at a time."""
    with _PDFIUM, closing(pypdfium2.PdfDocument(content)) as pdf:
        yield pdf


def pdf_page_picture(content: bytes, index: int) -> Image.Image:
    with opened_pdf(content) as pdf:
        page = pdf[index]
        with closing(page.render(scale=_LONG_SIDE_PIXELS / max(page.get_size()))) as bitmap:
            return bitmap.to_pil().convert("RGB")
