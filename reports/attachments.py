"""Logos, photos and data sheets: checked, and made fit for a document."""

import hashlib
import io
import logging
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pi_heif
import pypdfium2
from PIL import Image, ImageCms, ImageOps
from pypdf import PdfReader

from calc.basics.errors import InputError, Problem
from calc.project import Attachment
from reports.document import Picture
from reports.rasters import opened_pdf

MAX_ATTACHMENT_BYTES = 50 * 2**20
MAX_PIXELS = 80_000_000
MAX_DATA_SHEET_PAGES = 200
_LONG_SIDES = {"logo": 1200, "photo": 1800, "data_sheet": 2400}
_PICTURE_FORMATS = ("JPEG", "PNG", "HEIF", "WEBP", "TIFF", "GIF", "BMP")

pi_heif.register_heif_opener()
# A broken file gets our own message; pypdf's English remarks on it stay off the terminal.
logging.getLogger("pypdf").addHandler(logging.NullHandler())


@dataclass(frozen=True)
class Upload:
    content: bytes
    suffix: str


@dataclass(frozen=True)
class Pdf:
    content: bytes
    pages: int


class _Unusable(Exception):
    """Says what is wrong with a file, as the rest of a sentence about it."""


def prepare_upload(kind: str, name: str, content: bytes) -> Upload:
    """What to store of an uploaded attachment, or an InputError that names it."""
    try:
        usable = _usable(kind, content)
    except _Unusable as cause:
        raise InputError(f"Die Datei „{name}“ {cause}.") from None
    is_png = usable.content.startswith(b"\x89PNG")
    return Upload(usable.content, ".pdf" if isinstance(usable, Pdf) else ".png" if is_png else ".jpg")


def load_attachment(attachment: Attachment, base_dir: Path | None) -> Picture | Pdf:
    try:
        path = file_beside(base_dir, attachment.file)
        if path is None:
            raise _Unusable("fehlt im Ordner des Projekts")
        with path.open("rb") as file:
            content = file.read(MAX_ATTACHMENT_BYTES + 1)
        usable = _usable(attachment.kind, content)
        if attachment.sha256 not in (None, hashlib.sha256(content).hexdigest()):
            raise _Unusable("hat nicht die Prüfsumme (sha256), die das Projekt nennt")
    except (_Unusable, OSError) as error:
        cause = "lässt sich nicht lesen" if isinstance(error, OSError) else error
        message = f"Die Datei „{attachment.file}“ {cause}."
        raise InputError(Problem(message, "attachments", attachment.id, "file")) from None
    return usable


def file_beside(base_dir: Path | None, name: str) -> Path | None:
    """The file `name` in the project's folder. A link that leads out of the folder counts as no file."""
    if base_dir is None:
        return None
    path = (base_dir / name.replace("\\", "/")).resolve()
    return path if path.is_relative_to(base_dir.resolve()) and path.is_file() else None


def as_picture(image: Image.Image, file_format: str) -> Picture:
    file = io.BytesIO()
    image.save(file, file_format, quality=85)
    return Picture(file.getvalue(), image.size)


def _usable(kind: str, content: bytes) -> Picture | Pdf:
    if not content:
        raise _Unusable("ist leer")
    if len(content) > MAX_ATTACHMENT_BYTES:
        raise _Unusable(f"ist größer als {MAX_ATTACHMENT_BYTES // 2**20} MB")
    if b"%PDF-" not in content[:1024]:
        return _picture(kind, content)
    if kind != "data_sheet":
        raise _Unusable("ist ein PDF; Logo und Fotos müssen Bilder sein (JPEG, PNG oder HEIC)")
    return _pdf(content)


def _pdf(content: bytes) -> Pdf:
    encrypted = _Unusable("ist verschlüsselt. Speichern Sie sie ohne Kennwort und ohne Dokumentschutz")
    try:
        reader = PdfReader(io.BytesIO(content))
        if reader.is_encrypted:
            raise encrypted
        with opened_pdf(content) as pdf:
            pages = len(pdf)
            if pages > MAX_DATA_SHEET_PAGES:
                raise _Unusable(f"hat {pages} Seiten; höchstens {MAX_DATA_SHEET_PAGES} sind möglich")
            sizes = [pdf[index].get_size() for index in range(pages)]
        if len(reader.pages) != pages or min(min(size) for size in sizes) < 1:
            raise pypdfium2.PdfiumError("The pages are inconsistent.")
    except _Unusable:
        raise
    except Exception:  # The PDF libraries raise errors of many kinds on a broken file.
        if b"/Encrypt" in content:
            raise encrypted from None
        raise _Unusable("ist beschädigt und lässt sich nicht als PDF lesen") from None
    return Pdf(content, pages)


def _picture(kind: str, content: bytes) -> Picture:
    too_large = _Unusable(f"hat mehr als {MAX_PIXELS // 10**6} Millionen Bildpunkte")
    try:
        with Image.open(io.BytesIO(content), formats=_PICTURE_FORMATS) as image:
            if image.width * image.height > MAX_PIXELS:
                raise too_large
            return _upright_and_small(image, content, kind)
    except _Unusable:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except Exception:  # So do Pillow's decoders.
        expected = "PDF oder Bild" if kind == "data_sheet" else "Bild"
        raise _Unusable(f"ist beschädigt oder kein {expected} (JPEG, PNG oder HEIC)") from None


def _upright_and_small(image: Image.Image, content: bytes, kind: str) -> Picture:
    side = _LONG_SIDES[kind]
    file_format = "PNG" if kind == "logo" else "JPEG"
    is_plain = image.mode == "RGB" and all(str(key).startswith("jfif") for key in image.info)
    if image.format == file_format and is_plain and max(image.size) <= side:
        # Prepared before: encoding it again would only cost quality.
        image.load()
        return Picture(content, image.size)
    image.draft("RGB", (side, side))
    upright = ImageOps.exif_transpose(image)
    if upright.mode.startswith("I"):
        upright = upright.convert("I").point(lambda value: value / 256)
    page = _on_white(upright)
    page.thumbnail((side, side), Image.Resampling.LANCZOS)
    if upright.mode in ("RGB", "RGBA") and (profile := image.info.get("icc_profile")):
        with suppress(ImageCms.PyCMSError):
            ImageCms.profileToProfile(page, io.BytesIO(profile), ImageCms.createProfile("sRGB"), inPlace=True)
    page.info.clear()
    return as_picture(page, file_format)


def _on_white(image: Image.Image) -> Image.Image:
    if not image.has_transparency_data:
        return image.convert("RGB")
    return Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")
