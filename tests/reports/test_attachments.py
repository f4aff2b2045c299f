import io

import pytest
from PIL import Image
from pypdf import PdfWriter

from calc.basics.errors import InputError
from calc.engine import calculate
from calc.project import Attachment
from reports import attachments, embedded
from reports.attachments import load_attachment, prepare_upload
from reports.embedded import files_to_embed, read_embedded
from tests.reports.cases import farm, picture, plain_pdf
from tests.support import LYING_HEIC, turbine


def opened(upload):
    return Image.open(io.BytesIO(upload.content))


def lying_jpeg():
    lying = Image.new("RGB", (2000, 200), "blue")
    lying.paste("red", (0, 0, 1000, 200))
    exif = Image.Exif()
    exif[0x0112], exif[0x0110] = 6, "Telefon"
    file = io.BytesIO()
    lying.save(file, "JPEG", exif=exif.tobytes())
    return file.getvalue()


@pytest.mark.parametrize("content", [lying_jpeg(), LYING_HEIC.read_bytes()], ids=["JPEG", "HEIC"])
def test_a_phone_picture_is_turned_upright_and_loses_its_exif(content):
    image = opened(prepare_upload("photo", "IMG_1", content))
    assert (image.format, image.size, dict(image.getexif())) == ("JPEG", (180, 1800), {})
    assert image.getpixel((90, 100))[0] > 200 and image.getpixel((90, 1700))[2] > 200


@pytest.mark.parametrize(
    ("content", "grey"),
    [
        (picture(file_format="PNG", mode="RGBA", colour=(0, 0, 0, 0)), 255),
        (picture(file_format="PNG", mode="I;16", colour=32768), 128),
        (picture(mode="CMYK", colour=(0, 0, 0, 0)), 255),
    ],
    ids=["transparent", "16 bits", "CMYK"],
)
def test_any_colour_mode_becomes_rgb_on_white(content, grey):
    upload = prepare_upload("logo", "logo", content)
    assert (upload.suffix, opened(upload).getpixel((5, 5))) == (".png", (grey,) * 3)


def test_a_prepared_photo_is_not_encoded_again():
    first = prepare_upload("photo", "a.jpg", picture((3000, 2000)))
    assert prepare_upload("photo", "a.jpg", first.content) == first


@pytest.mark.parametrize(
    ("kind", "content", "cause"),
    [
        ("data_sheet", plain_pdf(password="geheim"), "verschlüsselt"),
        ("data_sheet", plain_pdf(password=""), "verschlüsselt"),
        ("data_sheet", plain_pdf()[:300], "beschädigt"),
        ("data_sheet", plain_pdf(pages=0), "beschädigt"),
        ("data_sheet", plain_pdf(pages=201), "201 Seiten"),
        ("data_sheet", b"", "leer"),
        ("photo", plain_pdf(), "ist ein PDF"),
        ("photo", picture()[:700], "beschädigt"),
        ("logo", b'<svg xmlns="http://www.w3.org/2000/svg"/>', "kein Bild"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_an_unusable_file_is_named(kind, content, cause):
    with pytest.raises(InputError, match=f"„Anlage 3“ .*{cause}"):
        prepare_upload(kind, "Anlage 3", content)


@pytest.mark.parametrize(
    ("limit", "cause"), [("MAX_PIXELS", "Bildpunkte"), ("MAX_ATTACHMENT_BYTES", "größer")]
)
def test_limits(limit, cause, monkeypatch):
    monkeypatch.setattr(attachments, limit, 1000)
    with pytest.raises(InputError, match=cause):
        prepare_upload("photo", "a.jpg", picture())


def test_only_the_named_file_in_the_projects_folder_is_read(tmp_path):
    folder = tmp_path / "project"
    folder.mkdir()
    (tmp_path / "outside.jpg").write_bytes(picture())
    (folder / "link.jpg").symlink_to(tmp_path / "outside.jpg")
    (folder / "other.jpg").write_bytes(picture())
    for name, sha256, cause in [
        ("link.jpg", None, "fehlt"),
        ("none.jpg", None, "fehlt"),
        ("other.jpg", "0" * 64, "Prüfsumme"),
    ]:
        with pytest.raises(InputError, match=f"Anhang „F1“: Die Datei „{name}“ .*{cause}"):
            load_attachment(Attachment(id="F1", kind="photo", file=name, sha256=sha256), folder)


def test_a_file_too_large_to_embed_is_reported_as_missing(tmp_path, monkeypatch):
    monkeypatch.setattr(embedded, "MAX_EMBEDDED_BYTES", 100)
    files = {"large.jpg": bytes(101), "small.jpg": bytes(100)}
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    project = farm(
        turbine(x=900), attachments=[{"id": name, "kind": "photo", "file": name} for name in files]
    )
    writer, pdf = PdfWriter(), io.BytesIO()
    for file in files_to_embed(project, calculate(project), tmp_path):
        writer.add_attachment(file.name, file.content)
    writer.write(pdf)
    found = read_embedded(pdf.getvalue())
    assert (found.files, found.missing) == ({"small.jpg": bytes(100)}, ["large.jpg"])


def test_other_pdfs_hold_no_project():
    assert read_embedded(plain_pdf()) is None
    for content, cause in [
        (plain_pdf(password="geheim"), "verschlüsselt"),
        (b"%PDF-1.7 nichts", "beschädigt"),
    ]:
        with pytest.raises(InputError, match=cause):
            read_embedded(content)
