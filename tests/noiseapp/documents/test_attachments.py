import io
import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from PIL import Image
from pypdf import PdfWriter

from calc.engine import calculate
from calc.project_file import load_project
from noiseapp.accounts.models import Organisation
from noiseapp.documents.importing import import_project
from noiseapp.projects.files import materialised, store_file
from noiseapp.projects.models import Project, StoredFile
from noiseapp.projects.services import create_project
from noiseapp.projects.snapshots import snapshot
from tests.noiseapp.web.pages import form_values, text_of
from tests.support import LYING_HEIC, project, project_data, receiver, turbine

GRID = "ncols 2\nnrows 2\nxllcorner -1500\nyllcorner -2000\ncellsize 2000\n30 40\n30 40\n"
SITE = {"turbines": [turbine()], "receivers": [receiver()]}


@pytest.fixture
def farm(organisation):
    terrain = {"file": "dgm/gelaende.asc", "sha256": store_file(organisation, GRID.encode())}
    return create_project(organisation=organisation, user=None, document=project(**SITE, terrain=terrain))


@pytest.fixture
def upload(planner_client, farm):
    def send(kind, files, **data):
        uploads = [SimpleUploadedFile(name, content) for name, content in files]
        url = reverse("documents:attachments", args=[farm.pk])
        return planner_client.post(url, {"kind": kind, "uploads": uploads, **data}, follow=True)

    return send


def picture(size=(40, 30), file_format="JPEG", orientation=1):
    file, exif = io.BytesIO(), Image.Exif()
    exif[0x0112] = orientation
    Image.new("RGB", size, "green").save(file, file_format, exif=exif.tobytes())
    return file.getvalue()


def pdf(password=None):
    file, writer = io.BytesIO(), PdfWriter()
    writer.add_blank_page(595, 842)
    if password:
        writer.encrypt(password)
    writer.write(file)
    return file.getvalue()


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content if isinstance(content, str | bytes) else json.dumps(content))
    file.seek(0)
    return file


def test_phone_pictures_are_turned_and_scaled_down(planner_client, farm, upload):
    files = [("IMG.JPG", picture((3600, 2400), orientation=6)), ("IMG.HEIC", LYING_HEIC.read_bytes())]
    upload("photo", files, receiver="IO1")
    attachments = snapshot(farm).attachments
    assert [(a.file, a.receiver) for a in attachments] == [
        ("anhang/IMG.jpg", "IO1"),
        ("anhang/IMG-2.jpg", "IO1"),
    ]
    served = [
        planner_client.get(reverse("documents:attachment-file", args=[farm.pk, a.sha256]))
        for a in attachments
    ]
    assert [Image.open(io.BytesIO(response.getvalue())).size for response in served] == [
        (1200, 1800),
        (180, 1800),
    ]


def test_each_unusable_file_is_named_and_none_is_added(farm, upload):
    page = text_of(
        upload("data_sheet", [("gut.pdf", pdf()), ("zu.pdf", pdf("geheim")), ("halb.pdf", pdf()[:90])])
    )
    assert "„zu.pdf“ ist verschlüsselt" in page
    assert "„halb.pdf“ ist beschädigt" in page
    assert snapshot(farm).attachments == ()


def test_a_new_logo_replaces_the_old(farm, upload):
    for name in ("alt.jpg", "neu.jpg"):
        upload("logo", [(name, picture())])
    assert [attachment.file for attachment in snapshot(farm).attachments] == ["anhang/neu.png"]


def test_a_caption_is_not_overwritten_from_a_stale_page(planner_client, farm, upload):
    shown = form_values(upload("photo", [("a.jpg", picture())]))
    url = reverse("documents:change-attachment", args=[farm.pk])
    current = planner_client.post(url, shown | {"caption": "Südseite"}, follow=True)
    assert "an anderer Stelle geändert" in text_of(
        planner_client.post(url, shown | {"caption": "X"}, follow=True)
    )
    assert snapshot(farm).attachments[0].caption == "Südseite"
    planner_client.post(url, form_values(current) | {"remove": "1"})
    assert snapshot(farm).attachments == ()


def test_only_a_projects_own_files_are_served_and_never_as_a_page(planner_client, organisation, farm):
    sha256 = store_file(organisation, b"<script>alert(1)</script>")
    named = project(attachments=[{"id": "A", "kind": "photo", "file": "a.html", "sha256": sha256}])
    other = create_project(organisation=organisation, user=None, document=named)
    assert planner_client.get(reverse("api:project-file", args=[farm.pk, sha256])).status_code == 404
    response = planner_client.get(reverse("api:project-file", args=[other.pk, sha256]))
    assert response["Content-Disposition"].startswith("attachment")


def test_an_archive_carries_the_project_to_another_office_and_to_the_command_line(
    planner_client, farm, tmp_path
):
    sheet = {"kind": "data_sheet", "file": SimpleUploadedFile("Messbericht ü.pdf", pdf())}
    assert planner_client.post(reverse("api:project-files", args=[farm.pk]), sheet).status_code == 201
    content = planner_client.get(reverse("documents:archive", args=[farm.pk])).getvalue()
    other = Organisation.objects.create(name="Anderes Büro")
    document = snapshot(import_project(organisation=other, user=None, file=io.BytesIO(content)).project)
    assert document == snapshot(farm)
    zipfile.ZipFile(io.BytesIO(content)).extractall(tmp_path)
    with materialised(other, document) as folder:
        assert (folder / document.attachments[0].file).read_bytes() == pdf()
        assert calculate(document, folder) == calculate(
            load_project(tmp_path / "Test.project.json"), tmp_path
        )


def test_a_zipped_folder_with_a_world_file_keeps_its_heights(organisation):
    raster = io.BytesIO()
    Image.new("F", (2, 2), 37.5).save(raster, "TIFF")
    members = {
        "Projekt/nord.json": project_data(**SITE, terrain={"file": "dgm.tif"}),
        "Projekt/dgm.tif": raster.getvalue(),
        "Projekt/dgm.tfw": "2000\n0\n0\n-2000\n-500\n1000\n",
        "__MACOSX/Projekt/._nord.json": "x",
    }
    document = snapshot(import_project(organisation=organisation, user=None, file=zipped(members)).project)
    with materialised(organisation, document) as folder:
        assert calculate(document, folder).sources[0].ground == pytest.approx(37.5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (zipped({"a.txt": "x"}).read(), "keine Projektdatei"),
        (
            zipped({"a.json": project_data(), "b.json": project_data()}).read(),
            "mehrere mögliche Projektdateien",
        ),
        (zipped({"a.json": project_data(terrain={"file": "dgm.asc"})}).read(), "„dgm.asc“ fehlt"),
        (
            zipped({"a.json": project_data(terrain={"file": "../dgm.asc"})}).read(),
            "im Ordner der Projektdatei",
        ),
        (zipped({"a.json": project_data(), "../b": "x"}).read(), "außerhalb des Archivs"),
        (
            zipped({"a.json": project_data(terrain={"file": "d", "sha256": "0" * 64}), "d": GRID}).read(),
            "nicht die Prüfsumme",
        ),
        (zipped({"a.json": project_data()}).read()[:60], "beschädigt"),
        (json.dumps(project_data(terrain={"file": "dgm.asc"})).encode(), "als ZIP-Archiv"),
        (pdf(), "kein noiseapp-Projekt"),
        (pdf("geheim"), "verschlüsselt"),
        (b"", "leer"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_upload_is_explained_and_leaves_nothing(planner_client, content, message):
    response = planner_client.post(reverse("documents:import"), {"file": SimpleUploadedFile("x", content)})
    assert message in text_of(response)
    assert (Project.objects.count(), StoredFile.objects.count()) == (0, 0)


def test_office_and_logo_are_offered_from_the_organisations_last_report(planner_client, organisation):
    def with_office(owner, office):
        logo = {"id": "L", "kind": "logo", "file": "logo.jpg", "sha256": store_file(owner, picture())}
        document = project(report={"office": office}, attachments=[logo])
        return create_project(organisation=owner, user=None, document=document)

    with_office(organisation, "Altes Büro")
    last = with_office(organisation, "Büro Nord\nHafenweg 1")
    foreign = with_office(Organisation.objects.create(name="Andere"), "Fremdes Büro")
    new = create_project(organisation=organisation, user=None, document=project())
    url = reverse("documents:report", args=[new.pk])
    assert "Büro Nord, Hafenweg 1 Büro und Logo übernehmen" in text_of(planner_client.get(url))

    planner_client.post(url, {"letterhead": foreign.pk})
    assert snapshot(new) == project()

    page = planner_client.post(url, {"letterhead": last.pk}, follow=True)
    adopted = snapshot(new)
    assert adopted.report.office == "Büro Nord\nHafenweg 1"
    assert [(a.kind, a.sha256) for a in adopted.attachments] == [
        ("logo", snapshot(last).attachments[0].sha256)
    ]
    assert "übernehmen" not in text_of(page)
