"""An upload makes the server read nothing else, and never comes back as something a browser runs.

The files that uploads point at are this test's own, and the address is that of its own mock.
"""

import io
import json
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from calc.project_file import parse_project
from noiseapp.projects.models import StoredFile
from noiseapp.projects.services import create_project
from tests.map_service import map_service
from tests.noiseapp.fileio import support
from tests.noiseapp.reviews.cases import body
from tests.noiseapp.security import samples
from tests.terrain_files import COLUMNS, ROWS, geotiff, site_data, zipped

PRIVATE = "Nachbardatei"
SCRIPT = b'<svg xmlns="http://www.w3.org/2000/svg"><script>alert(1)</script></svg>'


@pytest.fixture
def project(organisation, planner):
    return create_project(organisation=organisation, user=planner, document=parse_project(site_data()))


@pytest.fixture
def post(planner_client, project):
    def send(route, name, content, field="file", **fields):
        file = SimpleUploadedFile(name, content.encode() if isinstance(content, str) else content)
        url = reverse(route, args=[] if route == "api:project-import" else [project.pk])
        return planner_client.post(url, {field: file, **fields})

    return send


@pytest.fixture(params=["file", "address"])
def elsewhere(request, tmp_path, settings):
    """A folder with a valid table and a valid terrain, or a server that must get no request."""
    (tmp_path / "a.csv").write_text(f"id,x,y\n{PRIVATE},{samples.X},{samples.Y + 50}\n")
    (tmp_path / "a.tif").write_bytes(geotiff())
    with map_service(settings) as server:
        server.answer = 404, b""
        yield str(tmp_path) if request.param == "file" else f"http://127.0.0.1:{server.server_port}"
        assert server.requests == []


def for_gdal(place):
    return f"/vsicurl/{place}" if place.startswith("http") else place


def pointing_geodata(place):
    uri = place if place.startswith("http") else f"file://{place}"
    layer = f"<SrcDataSource>{for_gdal(place)}/a.csv</SrcDataSource>"
    redirect = f'<OGRVRTDataSource><OGRVRTLayer name="a">{layer}</OGRVRTLayer></OGRVRTDataSource>'
    entity = f'<!DOCTYPE a [<!ENTITY e SYSTEM "{uri}/a.csv">]>'
    link = {"type": "link", "properties": {"href": f"{uri}/a.csv", "type": "proj4"}}
    return {
        "a.vrt": redirect,
        "a.gpkg": redirect,
        "a.zip": zipped({"a.shp": redirect, "a.shx": "", "a.dbf": "", "a.vrt": redirect}),
        "entity.kml": f"{entity}<kml><Placemark><name>&e;</name></Placemark></kml>",
        "link.kml": f"<kml><NetworkLink><Link><href>{uri}/a.csv</href></Link></NetworkLink></kml>",
        "entity.gml": f"{entity}<CityModel><Building><name>&e;</name></Building></CityModel>",
        "dtd.gml": f'<!DOCTYPE CityModel SYSTEM "{uri}/a.csv"><CityModel/>',
        "a.geojson": support.geojson([], crs=link),
    }


@pytest.mark.parametrize("collection", ["turbines", "buildings"])
def test_geodata_is_not_followed(post, elsewhere, collection):
    for name, content in pointing_geodata(elsewhere).items():
        response = post("api:imports", name, content, collection=collection, preview=True)
        assert response.status_code in (200, 400), name
        assert not response.json().get("rows"), name
        assert PRIVATE not in response.text, name


def test_a_raster_is_not_followed(post, planner_client, elsewhere, run_jobs):
    source = f"<SimpleSource><SourceFilename>{for_gdal(elsewhere)}/a.tif</SourceFilename></SimpleSource>"
    redirect = (
        f'<VRTDataset rasterXSize="{COLUMNS}" rasterYSize="{ROWS}">'
        f'<VRTRasterBand dataType="Float32" band="1">{source}</VRTRasterBand></VRTDataset>'
    )
    for name, content in {"a.vrt": redirect, "a.tif": redirect, "a.zip": zipped({"a.tif": redirect})}.items():
        assert post("api:plans", name, content, "files").status_code == 400
        job = post("api:terrain-uploads", name, content, "files").json()["id"]
        run_jobs()
        assert planner_client.get(reverse("api:job", args=[job])).json()["status"] == "failed"
    assert not StoredFile.objects.exists()


def test_a_project_names_no_file_outside_its_archive(post, elsewhere):
    for name in (f"{elsewhere}/a.tif", f"{'../' * 12}{elsewhere}/a.tif", f"{for_gdal(elsewhere)}/a.tif"):
        for content in (
            {"terrain": {"file": name}},
            {"attachments": [{"id": "A", "kind": "photo", "file": name}]},
        ):
            archive = zipped({"a.project.json": json.dumps(site_data(**content))})
            assert post("api:project-import", "a.zip", archive).status_code == 400
    assert not StoredFile.objects.exists()


def test_an_archive_neither_links_nor_writes_outside(post, tmp_path):
    (tmp_path / "a.tif").write_bytes(geotiff())
    project_file = {"a.project.json": json.dumps(site_data(terrain={"file": "a.tif"}))}
    linked = io.BytesIO(zipped(project_file))
    with zipfile.ZipFile(linked, "a") as archive:
        link = zipfile.ZipInfo("a.tif")
        link.external_attr = 0o120777 << 16
        archive.writestr(link, str(tmp_path / "a.tif"))
    whole = project_file | {"a.tif": geotiff()}
    for content in (linked.getvalue(), zipped(whole | {f"{'../' * 12}{tmp_path}/b.tif": "b"})):
        assert post("api:project-import", "a.zip", content).status_code == 400
    assert [path.name for path in tmp_path.iterdir()] == ["a.tif"]
    assert post("api:project-import", "a.zip", zipped(whole)).status_code == 201


@pytest.mark.parametrize("name", ["a.svg", "a.html", "a.png", "a.pdf"])
def test_a_script_is_no_attachment(post, name):
    assert post("api:project-files", name, SCRIPT, kind="data_sheet").status_code == 400


@pytest.mark.parametrize("name", ["a.svg", "a.html", "a.js", "a.png", "a.html.jpg", "a.svg.gz", "a"])
def test_a_script_that_came_in_an_archive_is_not_served_as_one(post, planner_client, name):
    data = site_data(attachments=[{"id": "A", "kind": "photo", "file": name}])
    created = post("api:project-import", "a.zip", zipped({"a.json": json.dumps(data), name: SCRIPT})).json()
    where = [created["id"], created["document"]["attachments"][0]["sha256"]]
    response = planner_client.get(reverse("documents:attachment-file", args=where))
    assert body(response) == SCRIPT
    assert response["X-Content-Type-Options"] == "nosniff"
    # A download with a script's type could still be named by a <script> of our own origin.
    assert response["Content-Type"] in ("image/png", "image/jpeg", "application/octet-stream")
    assert response["Content-Type"].startswith("image/") or "attachment" in response["Content-Disposition"]


def test_stored_files_have_no_address_of_their_own(post, planner_client):
    assert post("api:project-files", "a.png", samples.picture(), kind="photo").status_code == 201
    path = StoredFile.objects.get().path
    for prefix in ("/", "/files/", "/media/", "/static/", "/static/../files/"):
        assert planner_client.get(prefix + path).status_code == 404
