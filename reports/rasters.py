"""Pages of a PDF as pictures."""

import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager

import pypdfium2
from PIL import Image

_PDFIUM = threading.Lock()


@contextmanager
def opened_pdf(content: bytes) -> Iterator[pypdfium2.PdfDocument]:
    """PDFium serves one thread at a time."""
    with _PDFIUM, closing(pypdfium2.PdfDocument(content)) as pdf:
        yield pdf


def pdf_page_picture(content: bytes, index: int, long_side: int = 2000) -> Image.Image:
    with opened_pdf(content) as pdf:
        page = pdf[index]
        with closing(page.render(scale=long_side / max(page.get_size()))) as bitmap:
            return bitmap.to_pil().convert("RGB")
