import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from pypdf import PdfWriter

from calc.engine import calculate
from noiseapp.accounts.models import Organisation, Role
from noiseapp.catalogue import services
from noiseapp.catalogue.copying import add_to_project
from noiseapp.catalogue.listing import catalogue_types, find_type
from noiseapp.projects.files import materialised
from noiseapp.projects.services import create_project, edit_project
from noiseapp.projects.snapshots import snapshot
from tests.noiseapp.catalogue.test_iec import BY_OCTAVE, document, mode
from tests.support import project, receiver, turbine

OWN = {
    "id": "X",
    "manufacturer": "<b>Werk</b>",
    "modes": [{"id": "loud", "lwa": 104, "measurements": [103, 103.7, 103.2]}],
}


@pytest.fixture
def own(organisation):
    return services.create_type(organisation=organisation, data=OWN)


@pytest.fixture
def site(organisation, planner):
    return create_project(organisation=organisation, user=planner, document=project(receivers=[receiver()]))


def pdf():
    writer, file = PdfWriter(), io.BytesIO()
    writer.add_blank_page(595, 842)
    writer.write(file)
    return SimpleUploadedFile("Mess bericht.pdf", file.getvalue())


def test_editing_the_catalogue_never_changes_a_result(planner_client, planner, own, site):
    planner_client.post(reverse("catalogue:use", args=[own.key]), {"project": site.pk})
    edit_project(project=site, user=planner, edit=lambda data: data.update(turbines=[turbine(type="X")]))
    before = calculate(snapshot(site))

    louder = {"revision": own.revision, "id": "loud", "lwa": "110"}
    assert (
        planner_client.post(reverse("catalogue:mode", args=[own.key]) + "?modus=loud", louder).status_code
        == 302
    )
    assert add_to_project(project=site, user=planner, entry=find_type(own.key)) == "X (2)"
    assert add_to_project(project=site, user=planner, entry=find_type(own.key)) == "X (2)"
    planner_client.post(reverse("catalogue:delete", args=[own.key]))

    after = snapshot(site)
    assert [each.modes[0].lwa for each in after.turbine_types[1:]] == [104, 110]
    assert calculate(after).receivers == before.receivers


def test_each_value_shows_its_origin(planner_client, own):
    page = planner_client.get(own.get_absolute_url()).text
    for words in (
        "Standardabweichung der 3 Messungen",
        "0,36 dB",
        "0,71 dB",
        "Referenzspektrum der LAI",
        "&lt;b&gt;Werk",
    ):
        assert words in page
    built_in = planner_client.get(reverse("catalogue:type", args=["E-138"]), {"modus": "BM II s"}).text
    assert "Herstellerangabe: ENERCON D0748822-3" in built_in


def test_a_stale_form_overwrites_nothing(planner_client, own):
    url, stale = reverse("catalogue:edit", args=[own.key]), {"revision": own.revision, "id": "X"}
    planner_client.post(url, stale | {"name": "zuerst"})
    assert "inzwischen geändert" in planner_client.post(url, stale | {"name": "danach"}).text
    assert find_type(own.key).turbine_type.name == "zuerst"


def test_ids_are_unique(planner_client, own):
    assert "gibt es in Ihrem Katalog schon" in planner_client.post(reverse("catalogue:new"), {"id": "X"}).text
    twin = {"revision": own.revision, "id": "loud", "lwa": "100"}
    assert "doppelt vergeben" in planner_client.post(reverse("catalogue:mode", args=[own.key]), twin).text
    assert find_type(own.key).data == own.data


def test_built_in_types_are_copied_to_be_changed(planner_client, organisation):
    assert planner_client.post(reverse("catalogue:delete", args=["N90"])).status_code == 403
    planner_client.post(reverse("catalogue:copy", args=["N90"]))
    copy = catalogue_types(organisation)[0]
    assert (copy.built_in, copy.data) == (False, find_type("N90").data)


def test_a_data_sheet_goes_with_its_type_into_the_project(planner_client, planner, organisation, own, site):
    planner_client.post(reverse("catalogue:add-data-sheet", args=[own.key]), {"file": pdf()})
    add_to_project(project=site, user=planner, entry=find_type(own.key))
    planner_client.post(reverse("catalogue:delete", args=[own.key]))
    (attachment,) = snapshot(site).attachments
    with materialised(organisation, snapshot(site)) as folder:
        assert (attachment.kind, (folder / attachment.file).read_bytes()) == ("data_sheet", pdf().read())


def test_a_data_sheet_that_is_none_is_refused(planner_client, own):
    page = SimpleUploadedFile("blatt.pdf", b"<html></html>")
    response = planner_client.post(reverse("api:catalogue-data-sheets", args=[own.key]), {"file": page})
    assert (response.status_code, "blatt.pdf" in response.json()["detail"]) == (400, True)


def test_a_type_is_its_organisations_alone(client, organisation, make_member, own):
    sheet = services.attach_data_sheet(entry=own, upload=pdf())
    urls = [own.get_absolute_url(), reverse("catalogue:data-sheet", args=[own.key, sheet.pk])]
    other = Organisation.objects.create(name="Andere")
    for user, expected in (
        (make_member(organisation, Role.READ), [200, 200, 403]),
        (make_member(other), [404] * 3),
    ):
        client.force_login(user, backend="django.contrib.auth.backends.ModelBackend")
        responses = [*map(client.get, urls), client.delete(reverse("api:catalogue-type", args=[own.key]))]
        assert [response.status_code for response in responses] == expected
    assert all(entry.built_in for entry in catalogue_types(other))


def test_the_api(planner_client, site):
    file = SimpleUploadedFile("h.json", json.dumps(document(mode("PO1", **BY_OCTAVE))).encode())
    entry = planner_client.post(reverse("api:catalogue-iec"), {"file": file}).json()["entry"]
    url = reverse("api:catalogue-type", args=[entry["key"]])
    entry["turbine_type"]["modes"][0]["lwa"] = 104.7
    body = {"revision": entry["revision"], "turbine_type": entry["turbine_type"]}
    origins = planner_client.put(url, body, content_type="application/json").json()["origins"]["PO1"]
    assert ("octaves" in origins, "lwa" in origins) == (True, False)
    assert planner_client.put(url, body, content_type="application/json").status_code == 409
    copied = planner_client.post(
        reverse("api:project-catalogue-types", args=[site.pk]),
        {"key": entry["key"]},
        content_type="application/json",
    )
    assert (copied.json(), snapshot(site).turbine_type("H-150").modes[0].lwa) == ({"id": "H-150"}, 104.7)
    assert (
        planner_client.post(reverse("api:catalogue-types"), OWN, content_type="application/json").status_code
        == 201
    )
    assert planner_client.get(reverse("api:catalogue-types")).json()["count"] == 7


def test_the_listing_takes_the_same_queries_for_any_number_of_types(organisation, django_assert_num_queries):
    for number in range(4):
        services.create_type(organisation=organisation, data=OWN | {"id": f"X{number}"})
    with django_assert_num_queries(3):
        assert len(catalogue_types(organisation)) == 9
