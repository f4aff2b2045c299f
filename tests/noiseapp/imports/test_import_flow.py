import re
from datetime import timedelta
from html import unescape

import pytest
import shapely
from django.core.files.storage import default_storage
from django.urls import reverse
from django.utils import timezone

from calc.basics.errors import InputError
from calc.engine import calculate
from calc.project_file import dump_project, parse_project
from noiseapp.accounts.models import Organisation, Role
from noiseapp.imports.matching import match_turbines
from noiseapp.imports.models import Upload
from noiseapp.projects.services import edit_project, empty_document
from noiseapp.projects.snapshots import snapshot
from tests.noiseapp.fileio.support import (
    RECEIVER_HEADINGS,
    RECEIVERS,
    TURBINES,
    UTM_33,
    cells,
    geojson,
    read,
    text,
)
from tests.noiseapp.fileio.test_register import HEAD, UNITS
from tests.support import example, example_data

LIST = text(cells())


def stored(project, key="turbines"):
    return dump_project(snapshot(project)).get(key, [])


def test_two_lists_make_the_published_prognosis(blank, send):
    assert send(blank, LIST).status_code == 200
    assert send(blank, text(cells(RECEIVERS, RECEIVER_HEADINGS)), "receivers").status_code == 200
    document = snapshot(blank)
    assert (document.crs, stored(blank)) == (UTM_33, TURBINES)
    assert calculate(document).receivers[0].periods["night"].total == pytest.approx(40.4, abs=0.05)


def test_a_project_can_keep_its_own_zone(blank, send):
    send(blank, LIST, adopt_crs=False, source_crs=UTM_33)
    assert (snapshot(blank).crs, stored(blank)[0]["x"]) == ("EPSG:25832", pytest.approx(652866.27, abs=0.01))


def test_a_preview_and_a_faulty_file_change_nothing(blank, send):
    previewed = send(blank, LIST, preview=True).json()
    assert [row["row"] for row in previewed["rows"]] == TURBINES
    refused = send(blank, text([*cells(TURBINES[:9]), ["Erweiterung"], *cells(TURBINES[9:])[1:]]))
    assert (refused.status_code, "„Erweiterung“" in refused.json()["detail"]) == (400, True)
    assert snapshot(blank) == empty_document("Neu", "EPSG:25832")


def test_names_match_only_if_they_are_the_same(organisation):
    def written(type, mode):
        return read(text(cells([TURBINES[0] | {"type": type, "day_mode": mode, "night_mode": "aus"}]))).rows[
            0
        ]

    rows = [written("Enercon E138 EP3 E2", "Mode 0s"), written("E-138", "BM 7"), written("V150-5.6", "PO1")]
    matched, changes, notes = match_turbines(rows, empty_document("", UTM_33), organisation)
    assert [(row["type"], row["day_mode"], row.get("needs_mode")) for row in matched] == [
        ("E-138", "BM 0 s", None),
        ("E-138", None, True),
        (None, None, True),
    ]
    assert matched[2]["note"] == "Laut Liste: Typ V150-5.6, Tag PO1."
    assert ([change.id for change in changes], len(notes)) == (["E-138"], 4)


def test_register_turbines_wait_for_their_modes(stralendorf, send):
    register = text([HEAD, *UNITS[:3], UNITS[6]])
    outcome = send(stralendorf, register).json()
    assert [row["row"]["id"] for row in outcome["rows"]] == ["SEE1", "SEE3"]
    assert "1 außerhalb des Umkreises von 5000 m" in outcome["skipped"]
    with pytest.raises(InputError, match="SEE1"):
        calculate(snapshot(stralendorf))
    assert {row["fate"] for row in send(stralendorf, register).json()["rows"]} == {"unchanged"}


def test_types_and_modes_can_be_chosen(stralendorf, send):
    modes = {"E-66": {"day_mode": "2300 kW", "night_mode": ""}}
    send(stralendorf, text([HEAD, UNITS[0]]), types={"E-66": "catalogue:N90"}, modes=modes)
    added = snapshot(stralendorf).turbines[-1]
    assert (added.type, added.day_mode, added.night_mode, added.incomplete) == ("N90", "2300 kW", None, False)


def test_an_id_that_is_taken_needs_a_decision(stralendorf, send):
    shifted = "WEA;Ost;Nord\nW1;255339;5938900\nW2;255464;5939440\n"
    assert "W1. Bitte wählen" in send(stralendorf, shifted).json()["detail"]
    assert [row["fate"] for row in send(stralendorf, shifted, same_id="skip").json()["rows"]] == [
        "same_id",
        "unchanged",
    ]
    assert (
        send(stralendorf, shifted, preview=True, same_id="rename").json()["rows"][0]["row"]["id"] == "W1 (2)"
    )
    send(stralendorf, shifted, same_id="update")
    without_its_old_ground = {key: value for key, value in TURBINES[0].items() if key != "ground"}
    assert stored(stralendorf) == [without_its_old_ground | {"y": 5938900}, *TURBINES[1:]]


def test_a_turbine_is_not_counted_twice_under_another_name(stralendorf, send):
    again = text(cells([TURBINES[0] | {"id": "Nachbar", "x": 255345}]))
    assert send(stralendorf, again).json()["skipped"] == ["„Nachbar“: steht schon als „W1“ im Projekt"]
    assert send(stralendorf, again, preview=True, role="dismantled").json()["rows"][0]["fate"] == "new"
    send(stralendorf, again, keep_same_place=True)
    assert len(stored(stralendorf)) == 20


def test_receivers_need_an_area(stralendorf, send):
    rows = "IO;Ost;Nord;IRW Nacht\nA;255000;5942500;40\nB;255100;5942500;45\n"
    assert "Gebiet für A, B" in send(stralendorf, rows, "receivers").json()["detail"]
    send(stralendorf, rows, "receivers", areas={"Richtwerte – / 40": "WA", "Richtwerte – / 45": "MD"})
    assert [row["area"] for row in stored(stralendorf, "receivers")[-2:]] == ["WA", "MD"]


def test_buildings(stralendorf, send):
    hall = geojson([(shapely.box(255000, 5941500, 255020, 5941510), {})])
    assert "flach" in send(stralendorf, hall, "buildings").json()["detail"]
    send(stralendorf, hall, "buildings", height=7)
    assert [(row["id"], row["height"]) for row in stored(stralendorf, "buildings")] == [("G1", 7)]


@pytest.mark.parametrize("imported", ["buildings", "receivers"])
def test_a_receiver_in_a_house_moves_to_the_facade_towards_the_sources_on_request(
    stralendorf, send, imported
):
    # IO1 stands at (255193, 5942000), 1 m from the north wall. The turbines are in the south.
    house = geojson([(shapely.box(255183, 5941991, 255203, 5942001), {})])
    content, choices, name = house, {"height": 8}, "IO1"
    if imported == "receivers":
        send(stralendorf, house, "buildings", height=8, indoor_receivers="move")
        content, choices, name = "Nr;Ost;Nord;Gebiet\nHaus;255190;5942000;WA", {}, "Haus"
    before = stored(stralendorf, "receivers")

    assert (
        f"Grundriss eines Gebäudes: {name}."
        in send(stralendorf, content, imported, **choices).json()["detail"]
    )
    assert stored(stralendorf, "receivers") == before

    choices |= {"keep_same_place": True, "indoor_receivers": "move"}
    notes = " ".join(send(stralendorf, content, imported, **choices).json()["notes"])
    assert "vor die Südfassade von „G1“" in notes
    (moved,) = (row for row in stored(stralendorf, "receivers") if row["id"] == name)
    assert (moved["x"], moved["y"]) == (255193, pytest.approx(5941990.5, abs=0.002))


def upload(client, project, content=LIST):
    return client.post(reverse("imports:start", args=[project.pk]), {"kind": "turbines", "text": content}).url


def digest(response):
    return re.search(r'name="import" value="(\w+)"', response.text)[1]


def option(response, select, label):
    options = re.search(f'id="{select}".*?</select>', response.text, re.DOTALL)[0]
    return unescape(re.search(f'value="([^"]+)">{label}', options)[1])


def test_the_page_imports_what_it_showed_and_then_forgets_the_file(planner_client, blank):
    url = upload(planner_client, blank, text(cells(hub_height="Turm")))
    path, first = Upload.objects.get().path, planner_client.get(url)
    choice = {"wahl": option(first, "column-F", "Nabenhöhe")}
    second = planner_client.post(url, choice | {"import": digest(first)})
    assert ("seit der Vorschau geändert" in second.text, stored(blank)) == (True, [])
    done = planner_client.post(url, choice | {"import": digest(second)})
    assert (done.url.endswith("?art=receivers"), stored(blank)) == (True, TURBINES)
    assert (Upload.objects.exists(), default_storage.exists(path)) == (False, False)


def test_a_colleagues_edit_is_not_overwritten(planner_client, planner, stralendorf):
    url = upload(planner_client, stralendorf, text(cells(hub_height=lambda _: 150)))
    choice = {"wahl": option(planner_client.get(url), "same_id", "Werte")}
    shown = planner_client.post(url, choice)
    edit_project(
        project=stralendorf, user=planner, edit=lambda data: data["turbines"][0].update(hub_height=131)
    )
    planner_client.post(url, choice | {"import": digest(shown)})
    assert [row["hub_height"] for row in stored(stralendorf)[:2]] == [131, 160]


@pytest.mark.parametrize(
    "choice", ["{", "5", "[]", '["column", 1]', '["role", "x", "y"]', "[[], 1]", '["radius", "a", 1]']
)
def test_a_tampered_form_gets_a_message(planner_client, blank, choice):
    response = planner_client.post(upload(planner_client, blank), {"wahl": choice})
    assert (response.status_code, "notice error" in response.text) == (200, True)


def test_an_upload_is_its_senders_alone_and_expires(planner_client, organisation, make_member, blank):
    url = upload(planner_client, blank)
    Upload.objects.update(created_at=timezone.now() - timedelta(days=2))
    planner_client.force_login(make_member(organisation), backend="django.contrib.auth.backends.ModelBackend")
    assert planner_client.get(url).status_code == 404
    upload(planner_client, blank)
    assert Upload.objects.count() == 1


def test_readers_export_but_do_not_import(client, organisation, make_member, stralendorf):
    export = reverse("imports:export", args=[stralendorf.pk, "receivers", "csv"])
    client.force_login(
        make_member(organisation, Role.READ), backend="django.contrib.auth.backends.ModelBackend"
    )
    response = client.get(export)
    assert "Windpark-Stralendorf-Immissionsorte.csv" in response["Content-Disposition"]
    assert parse_project(
        example_data("stralendorf") | {"receivers": read(response.content, "receivers").rows}
    ) == example("stralendorf")
    assert (
        client.post(
            reverse("imports:start", args=[stralendorf.pk]), {"kind": "turbines", "text": LIST}
        ).status_code
        == 403
    )
    stranger = make_member(Organisation.objects.create(name="Andere"))
    client.force_login(stranger, backend="django.contrib.auth.backends.ModelBackend")
    assert client.get(export).status_code == 404
