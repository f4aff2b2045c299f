"""WeasyPrint, with nothing to fetch but what it is handed."""

import io
from dataclasses import dataclass, field
from typing import Any

from PIL import ImageFile
from pypdf import PdfReader
from weasyprint import CSS, HTML
from weasyprint.text.fonts import FontConfiguration
from weasyprint.urls import URLFetcher, URLFetcherResponse

from reports.assets import TEMPLATES_DIR
from reports.glyphs import FALLBACK_FAMILY, fallback_font_file, font_file
from reports.pdf.marking import Marks
from reports.pdf.structure import Node, structure_of
from reports.typeface import FAMILY

# Importing WeasyPrint makes Pillow accept half a picture, for the whole process and so for uploads too.
ImageFile.LOAD_TRUNCATED_IMAGES = False

_POINTS_PER_PIXEL = 0.75
Box = tuple[float, float, float, float]
"""Left, bottom, right and top on a page, in points."""


@dataclass(frozen=True)
class Rendered:
    pdf: PdfReader
    anchors: dict[str, tuple[int, Box]]
    """The page index and the box of each element with an id."""
    structure: list[Node] = field(default_factory=list)
    mark_counts: dict[int, int] = field(default_factory=dict)
    """By page index."""


class AssetFetcher(URLFetcher):
    """Serves the given content and inline data. It opens no file and no address."""

    def __init__(self) -> None:
        super().__init__(allowed_protocols={"data"}, fail_on_errors=True)
        self._assets: dict[str, bytes] = {}

    def url_of(self, content: bytes) -> str:
        url = f"asset:{len(self._assets)}"
        self._assets[url] = content
        return url

    def fetch(self, url: str, headers: dict[str, str] | None = None) -> URLFetcherResponse:
        if url not in self._assets:
            return super().fetch(url, headers)
        content = self._assets[url]
        kind = "image/svg+xml" if content.startswith(b"<?xml") else "application/octet-stream"
        return URLFetcherResponse(url, content, {"Content-Type": kind})


def _forbid_interpolation(document: object, pdf: Any) -> None:
    """PDF/A does, but WeasyPrint asks for it."""
    for entry in pdf.objects:
        if "Interpolate" in getattr(entry, "extra", ()):
            entry.extra["Interpolate"] = "false"


class Renderer:
    def __init__(self) -> None:
        self.assets = AssetFetcher()
        self._fonts = FontConfiguration()
        faces = "".join(
            f'@font-face {{ font-family: "{family}"; font-weight: {weight}; '
            f'src: url("{self.assets.url_of(file_of(bold).read_bytes())}") }}'
            for family, file_of in ((FAMILY, font_file), (FALLBACK_FAMILY, fallback_font_file))
            for bold, weight in ((False, 400), (True, 600))
        )
        rules = (TEMPLATES_DIR / "reports" / "print.css").read_text(encoding="utf-8")
        self._style = CSS(string=faces + rules, font_config=self._fonts, url_fetcher=self.assets)

    def render(self, body: str, *, tagged: bool = False) -> Rendered:
        html = HTML(string=f"<!DOCTYPE html><html lang=de><body>{body}", url_fetcher=self.assets)
        document = html.render(stylesheets=[self._style], font_config=self._fonts)
        anchors: dict[str, tuple[int, Box]] = {}
        for index, page in enumerate(document.pages):
            for name, (left, top, right, bottom) in page.anchors.items():
                x0, y0, x1, y1 = (
                    _POINTS_PER_PIXEL * e for e in (left, page.height - bottom, right, page.height - top)
                )
                anchors.setdefault(name, (index, (x0, y0, x1, y1)))
        marks = Marks(html.etree_element)
        marks.watch(document.pages if tagged else [])
        content = document.write_pdf(pdf_variant="pdf/a-3b", finisher=_forbid_interpolation)
        structure = structure_of(html.etree_element, marks) if tagged else []
        return Rendered(PdfReader(io.BytesIO(content)), anchors, structure, marks.counts)
