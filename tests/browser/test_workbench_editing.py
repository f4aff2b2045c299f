"""Entering and changing objects, with the mouse and with the keyboard."""

import pytest
from playwright.sync_api import expect

from calc.basics.levels import round_half_up
from calc.engine import calculate
from calc.geometry.transform import WGS84, transform_points
from noiseapp.projects.files import store_file
from noiseapp.projects.services import empty_document
from tests.browser.accessibility import assert_accessible
from tests.browser.workbench import Workbench
from tests.support import example, project, receiver, turbine


def farm(**content):
    turbines = [turbine(), turbine("W2", y=400), turbine("W3", y=-400)]
    return project(**{"turbines": turbines, "receivers": [receiver()], **content})


def calculated(document, receiver_id="IO1"):
    return round_half_up(calculate(document).receiver(receiver_id).periods["night"].total, 1)


def test_from_an_empty_project_to_a_verdict(open_bench, page):
    bench = open_bench(empty_document("Neu", "EPSG:25833"))
    assert_accessible(page)
    page.get_by_role("button", name="Erste Anlage setzen").click()
    page.get_by_label("Koordinaten:").fill("53°30'0\"N 11°15'0\"E")
    page.keyboard.press("Enter")
    page.get_by_label("Suchen").fill("e-138")
    expect(page.get_by_role("dialog").get_by_role("option").first).to_contain_text("E-138")
    page.get_by_label("Nabenhöhe über Grund").fill("160")
    assert_accessible(page)
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_have_count(0)
    (first,) = bench.saved().turbines
    place = transform_points([(11.25, 53.5)], WGS84, "EPSG:25833").xy[0]
    assert (first.x, first.y, first.hub_height) == pytest.approx((*place, 160), abs=0.01)

    bench.tool("Anlage")
    bench.draw([(first.x, first.y + 500)])
    bench.tool("Immissionsort")
    bench.draw([(first.x + 700, first.y)])
    document = bench.saved()
    assert document.turbines[1].y == pytest.approx(first.y + 500, abs=8)
    assert (document.turbines[1].id, document.turbines[1].night_mode) == ("WEA 2", first.night_mode)
    assert bench.level("IO 1") == calculated(document, "IO 1")
    expect(bench.result("IO 1", "verdict")).to_have_text("eingehalten")


def test_dragging_updates_the_levels_and_can_be_undone(open_bench, page):
    bench = open_bench(farm())
    before = bench.level("IO1")
    bench.drag((0, 0), (500, 0))
    assert bench.saved().turbines[0].x == pytest.approx(500, abs=5)
    after = bench.level("IO1")
    assert after == calculated(bench.saved()) > before + 3
    assert bench.level("IO1", "change") == pytest.approx(after - before, abs=0.11)
    expect(bench.result("IO1", "verdict")).to_have_text("überschritten")

    page.keyboard.press("Control+Z")
    assert (bench.level("IO1"), bench.saved()) == (before, farm())
    page.get_by_role("button", name="Wiederholen").click()
    assert bench.level("IO1") == after

    moved = bench.saved()
    bench.drag((0, 400), (300, 300), drop=False)
    expect(page.locator(".staleness")).not_to_be_empty()
    page.keyboard.press("Escape")
    page.mouse.up()
    assert (bench.level("IO1"), bench.saved()) == (after, moved)


def test_a_table_is_worked_with_the_keyboard(open_bench, page):
    bench = open_bench(farm())
    page.get_by_role("grid", name="Windenergieanlagen").focus()
    for key in [
        "ArrowRight",
        *"1.200,5",
        "Tab",
        *"-30",
        "Enter",
        "ArrowRight",
        "ArrowRight",
        *"120",
        "Enter",
    ]:
        page.keyboard.press(key)
    turbines = bench.saved().turbines
    assert (turbines[0].x, turbines[0].y, turbines[1].hub_height) == (1200.5, -30, 120)

    page.keyboard.press("Control+D")
    assert [item.id for item in bench.saved().turbines] == ["W1", "W2", "W3", "W4"]
    for key in ["Control+Home", "Home", "ArrowDown", "Shift+ArrowDown", "Delete"]:
        page.keyboard.press(key)
    assert [item.id for item in bench.saved().turbines] == ["W1", "W4"]
    page.keyboard.press("Control+Z")
    assert [item.id for item in bench.saved().turbines] == ["W1", "W2", "W3", "W4"]

    bench.cell("turbines", "W2", "id").click()
    page.get_by_role("application").focus()
    for key in ["Shift+ArrowRight", "Control+ArrowUp", "i", "Space"]:
        page.keyboard.press(key)
    document = bench.saved()
    assert (document.turbines[1].x, document.turbines[1].y, len(document.receivers)) == (10, 401, 2)


def test_many_turbines_change_at_once(open_bench, page):
    bench = open_bench(farm())
    loud = bench.level("IO1")
    page.get_by_title("Alle wählen").click()
    page.get_by_label("Wert", exact=True).select_option(label="quiet · 100,0 dB(A)")
    page.get_by_role("button", name="Setzen").click()
    assert bench.level("IO1") == pytest.approx(loud - 6)
    assert_accessible(page)

    page.keyboard.down("Shift")
    bench.drag((-100, 500), (100, -100))
    page.keyboard.up("Shift")
    page.get_by_label("Spalte").select_option(label="Rolle")
    page.get_by_label("Wert", exact=True).select_option(label="Bestand")
    page.get_by_role("button", name="Setzen").click()
    assert [item.role for item in bench.saved().turbines] == ["existing", "existing", "planned"]
    assert bench.level("IO1", "existing") > bench.level("IO1", "additional")
    for _ in range(2):
        page.get_by_role("button", name="Rückgängig").click()
    assert bench.saved() == farm()


def test_rows_and_blocks_are_pasted_from_a_spreadsheet(open_bench, page):
    bench = open_bench(example("stralendorf"))
    bench.cell("turbines", "W1", "x").click()
    bench.paste("255.340\t5.939.061,5\r\n255465\t5939441\r\n")
    expect(bench.notices).to_contain_text("2 Zeilen ab W1 überschrieben")
    assert [(t.x, t.y) for t in bench.saved().turbines[:2]] == [(255340, 5939061.5), (255465, 5939441)]

    bench.paste(
        "Nr.\tNordwert\tOstwert\tNH\tHöhe über NN\tTyp\tBetriebsweise\n"
        "W1\t5939000\t256000\t160\t44\tE-138\tBM II s\n"
    )
    expect(page.get_by_role("dialog")).to_contain_text("W1 → W20")
    assert_accessible(page)
    page.get_by_role("dialog").get_by_role("button", name="Einfügen").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    added = bench.saved().turbines[-1]
    assert (added.id, added.x, added.hub_height, added.ground, added.night_mode) == (
        "W20",
        256000,
        160,
        44,
        "BM II s",
    )

    page.get_by_role("tab", name="Immissionsorte").click()
    bench.paste("A\tHof\t257000\t5939000\t45,5\t5\nB\tMühle\t257100\t5939100\t46\t7,5\n")
    page.get_by_label("Gebiet für Zeilen ohne Angabe").select_option("WA")
    page.get_by_role("button", name="2 Zeilen einfügen").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    added = bench.saved().receivers[-1]
    assert (added.id, added.name, added.ground, added.height, added.area) == ("B", "Mühle", 46, 7.5, "WA")


def test_an_incomplete_turbine_blocks_the_verdict_until_it_is_completed(open_bench, page):
    unknown = turbine("Alt", y=900, type=None, day_mode=None, night_mode=None, needs_mode=True)
    bench = open_bench(farm(turbines=[turbine(), unknown]))
    expect(bench.results).to_be_hidden()
    expect(page.get_by_role("tab", name="Anlagen")).to_contain_text("1 unvollständig")
    assert_accessible(page)
    problem = page.get_by_role("button", name="„Alt“: Die Anlage ist unvollständig")
    expect(problem).to_contain_text("Es fehlt: der Anlagentyp, der Betriebsmodus.")
    problem.click()
    for key in ["Enter", "ArrowDown", "Enter"]:
        page.keyboard.press(key)
    assert bench.saved().turbines[1].type == "T"
    expect(bench.results).to_be_hidden()
    bench.type("turbines", "Alt", "night_mode", "quiet")
    completed = bench.saved().turbines[1]
    assert (completed.day_mode, completed.night_mode, completed.needs_mode) == ("loud", "quiet", False)
    expect(bench.results).to_be_visible()


def test_references_follow_a_rename_and_a_move_is_questioned(open_bench, page, organisation):
    photo = {"id": "Foto", "kind": "photo", "file": "foto.jpg", "receiver": "IO1"}
    document = farm(
        turbines=[turbine(ground=100)],
        receivers=[receiver(ground=90), receiver("IO2", y=500, ground=90)],
        path_profiles=[{"source": "W1", "receiver": name, "mean_height": 70} for name in ("IO1", "IO2")],
        claims=[{"receiver": "IO1", "period": "night", "load": "total", "level": 40}],
        attachments=[photo | {"sha256": store_file(organisation, b"photo")}],
    )
    bench = open_bench(document)
    bench.type("receivers", "IO1", "id", "Hof")
    renamed = bench.saved()
    assert {items[0].receiver for items in (renamed.path_profiles, renamed.claims, renamed.attachments)} == {
        "Hof"
    }
    bench.cell("receivers", "Hof", "id").click()
    page.get_by_role("button", name="Löschen").click()
    rest = bench.saved()
    assert (len(rest.path_profiles), rest.claims, rest.attachments[0].receiver) == (1, (), None)
    page.keyboard.press("Control+Z")
    assert bench.saved() == renamed

    bench.type("turbines", "W1", "x", "200")
    expect(bench.notices).to_contain_text("Die Geländehöhe (100 m ü. NHN) stammt noch vom alten Standort")
    page.get_by_role("button", name="Pfadprofile verwerfen").click()
    assert bench.saved().path_profiles == ()
    bench = Workbench(page, bench.project)
    expect(bench.cell("turbines", "W1", "ground").get_by_role("img", name="200 m entfernten")).to_be_visible()
    bench.type("turbines", "W1", "ground", "104")
    expect(bench.cell("turbines", "W1", "ground").get_by_role("img")).to_have_count(0)


def test_building_land_is_drawn_reshaped_and_assessed_at_its_loudest_point(open_bench, page):
    bench = open_bench(farm(turbines=[turbine()]))
    bench.look_at(500, 0, -1)
    bench.tool("Fläche (Bauland)")
    bench.draw([(400, -100), (600, -100), (600, 100), (400, 100)])
    assert bench.level("IO2") == pytest.approx(
        calculated(farm(turbines=[turbine()], receivers=[receiver(x=400)])), abs=0.15
    )
    expect(page.get_by_text("lautester Punkt", exact=True)).to_be_visible()
    bench.drag((400, 0), (300, 0))
    polygon = bench.saved().receivers[1].polygon
    assert (len(polygon), polygon[4]) == (5, pytest.approx((300, 0), abs=3))
    expect(page.locator(".receiver-panels")).to_contain_text(f"Lautester Punkt: {polygon[4][0]:.0f} /")


def test_the_modes_of_a_type_are_edited_in_the_project(open_bench, page):
    bench = open_bench(farm())
    loud = bench.level("IO1")
    bench.type("turbine_types", "T", "id", "Typ A")
    bench.cell("turbine_types", "Typ A", "id").click()
    page.get_by_role("button", name="Betriebsmodi").click()
    page.get_by_role("gridcell", name="106,0").dblclick()
    page.get_by_role("dialog").get_by_label("Kennung").fill("BM 0")
    page.get_by_label("Schallleistungspegel in dB(A)").fill("104,5")
    assert_accessible(page)
    page.get_by_role("button", name="Übernehmen").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert bench.level("IO1") == pytest.approx(loud - 1.5)
    assert {(item.type, item.night_mode) for item in bench.saved().turbines} == {("Typ A", "BM 0")}


def test_an_object_takes_coordinates_in_degrees_and_its_ground_from_the_terrain(open_bench, page):
    x, y = transform_points([(11.25, 53.5)], WGS84, "EPSG:25833").xy[0].tolist()
    terrain = {"points": [[x + dx, y + dy, 60] for dx in (-2000, 2000) for dy in (-2000, 2000)]}
    objects = {"turbines": [turbine(x=x + 300, y=y, ground=55)], "receivers": [receiver(x=x + 900, y=y)]}
    bench = open_bench(project(crs="EPSG:25833", terrain=terrain, **objects))
    bench.cell("turbines", "W1", "id").click()
    page.get_by_role("button", name="Koordinaten …").click()
    expect(page.get_by_role("dialog")).to_contain_text("In WGS84: 53,500")
    page.get_by_label("Koordinaten", exact=True).fill("53,5")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("keine zwei Koordinaten")
    page.get_by_label("Koordinaten", exact=True).fill("53,5 11,25")
    page.keyboard.press("Enter")
    expect(bench.notices).to_contain_text("Genauigkeit etwa 1 m")
    page.get_by_text("Mehr", exact=True).click()
    page.locator(".tables").get_by_role("button", name="Höhe aus dem Geländemodell nehmen").click()
    (moved,) = bench.saved().turbines
    assert (moved.x, moved.y, moved.ground) == (pytest.approx(x), pytest.approx(y), None)
    expect(bench.cell("turbines", "W1", "ground")).to_have_text("60,0")


def test_a_conversion_states_its_accuracy_and_keeps_the_levels(open_bench, page):
    bench = open_bench(example("stralendorf"))
    page.get_by_text("Projekt", exact=True).click()
    page.get_by_role("button", name="Koordinatensystem umrechnen").click()
    page.get_by_label("Neues System").select_option("EPSG:31468")
    expect(page.get_by_role("dialog")).to_contain_text("Genauigkeit etwa")
    page.get_by_role("button", name="Umrechnen", exact=True).click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert (bench.saved().crs, bench.level("IO1")) == ("EPSG:31468", 40.4)
    expect(page.locator(".map-object [data-id=W1]")).to_be_in_viewport()
    page.get_by_role("button", name="Rückgängig").click()
    assert bench.saved() == example("stralendorf")


def test_a_name_may_begin_with_an_accent(open_bench, page):
    bench = open_bench(farm())
    bench.cell("turbines", "W1", "name").click()
    devtools = page.context.new_cdp_session(page)
    devtools.send(
        "Input.dispatchKeyEvent", {"type": "rawKeyDown", "key": "Dead", "windowsVirtualKeyCode": 229}
    )
    page.keyboard.insert_text("É")
    page.keyboard.type("tang\n")
    assert bench.saved().turbines[0].name == "Étang"
