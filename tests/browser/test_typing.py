"""Real key presses into every kind of cell and field, and what is stored after them."""

from django.urls import reverse
from playwright.sync_api import expect

from noiseapp.catalogue import services
from noiseapp.catalogue.listing import find_type
from noiseapp.documents.attachments import with_attachments
from noiseapp.projects.files import store_file
from noiseapp.projects.services import create_project
from noiseapp.projects.snapshots import snapshot
from tests.browser.accessibility import assert_accessible
from tests.commercial import building
from tests.noiseapp.catalogue.test_mode_table import SHEET
from tests.support import point_source, project, receiver, turbine

MODES = [{"id": name, "lwa": 104 - at} for at, name in enumerate(["loud", "SO10", "SO2", "SO3", "NR II"])]


def farm(**content):
    types = [{"id": "T", "modes": [*MODES, {"id": "alt", "lwa": 103, "basis": "permit"}]}]
    return project(**{"turbine_types": types, "turbines": [turbine()], "receivers": [receiver()], **content})


def typed(bench, collection, id, key, text):
    bench.cell(collection, id, key).click()
    bench.page.keyboard.type(f"{text}\n")


def retype(field, text):
    field.focus()
    field.page.keyboard.press("Control+A")
    first, *further = text.split("\t")
    field.page.keyboard.type(first)
    for part in further:
        field.page.keyboard.press("Tab")
        field.page.keyboard.type(part)


def warns_on_leaving(page):
    return not page.evaluate("() => dispatchEvent(new Event('beforeunload', { cancelable: true }))")


def test_a_choice_cell_takes_what_was_typed_or_refuses_it(open_bench, page):
    texts = ["WA", "wr", "GE", "Kur", "Dorf", "W", "WX"]
    bench = open_bench(
        farm(receivers=[receiver(f"IO{n}", y=20 * n) for n in range(8)], buildings=[building()])
    )
    typed(bench, "receivers", "IO0", "area", "\n".join(texts))
    page.keyboard.type("Wohn")
    expect(page.get_by_role("listbox").get_by_role("option")).to_have_count(2)
    assert warns_on_leaving(page)
    assert_accessible(page)
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert [item.area for item in bench.saved().receivers] == [
        "WA",
        "WR",
        "GE",
        "KUR",
        "MD",
        "MI",
        "MI",
        "WR",
    ]
    expect(bench.notices).to_contain_text("IO5: „W“ ist unter Gebiet nicht eindeutig. Möglich: WA, WS, WR.")
    expect(bench.notices).to_contain_text("IO6: „WX“ steht unter Gebiet nicht zur Wahl")
    assert not warns_on_leaving(page)

    for text, mode in [("SO3", "SO3"), ("SO1", "SO3"), ("NR I", "SO3"), ("nr ii", "NR II"), ("aus", None)]:
        typed(bench, "turbines", "W1", "night_mode", text)
        assert bench.saved().turbines[0].night_mode == mode
    typed(bench, "turbines", "W1", "role", "Best")
    typed(bench, "buildings", building()["id"], "residential", "j")
    bench.cell("receivers", "IO0", "area").dblclick()
    page.get_by_role("option", name="GI – Industriegebiet").click()
    document = bench.saved()
    assert (document.turbines[0].role, document.buildings[0].residential) == ("existing", True)
    assert document.receivers[0].area == "GI"


def test_numbers_and_texts_in_cells(open_bench, page):
    bench = open_bench(farm(turbines=[turbine(f"W{n}", y=400 * n) for n in range(4)]))
    typed(bench, "turbines", "W0", "hub_height", "166,6m\nNH 150,5m\n166+3\n250 m ü. NHN")
    typed(bench, "turbines", "W0", "x", "1.200\n-1.200,5")
    typed(bench, "turbine_types", "T", "rated_power", "4.200")
    typed(bench, "receivers", "IO1", "name", "Mühle 3 <b>")
    bench.cell("receivers", "IO1", "limit_day").click()
    for key in ["5", "7", "ArrowRight", "4", "2", "*", "ArrowDown"]:
        page.keyboard.press(key)
    document = bench.saved()
    assert [(item.hub_height, item.x) for item in document.turbines] == [
        (166.6, 0),
        (150.5, -1200.5),
        (169, 0),
        (140, 0),
    ]
    (house,) = document.receivers
    assert (house.name, house.limit_day, house.limit_night) == ("Mühle 3 <b>", 57, 42)
    assert document.turbine_types[0].rated_power == 4200
    expect(bench.notices).to_contain_text("„1.200“ kann 1,2 oder 1200 bedeuten")
    expect(bench.notices).to_contain_text("keine Zahl in m ü. Grund")

    typed(bench, "receivers", "IO1", "height", "88")
    doubt = bench.cell("receivers", "IO1", "height").get_by_role("img", name="88 m ist ungewöhnlich")
    expect(doubt).to_be_visible()
    typed(bench, "receivers", "IO1", "height", "5")
    expect(doubt).to_have_count(0)
    page.get_by_text("Neuer Immissionsort").click()
    page.keyboard.type("900 50\n")
    expect(page.locator(".tables tr[data-id=IO2]")).to_be_visible()
    expect(page.locator(".tables [data-id=IO2] [data-key=limit_night] .derived")).to_have_text("45")
    page.get_by_text("Neuer Immissionsort").click()
    bench.paste("Kennung\tX\tY\tGebiet\nHof\t700\t0\tMI")
    expect(page.get_by_role("dialog", name="Immissionsorte einfügen")).to_be_visible()


def test_a_spreadsheets_habits(open_bench, page):
    bench = open_bench(farm(receivers=[receiver(f"IO{n}", y=20 * n) for n in (1, 2, 3)]))
    bench.cell("receivers", "IO1", "area").click()
    for key in [
        *"MD",
        "Tab",
        *"60",
        "Tab",
        *"43",
        "Enter",
        "ArrowLeft",
        "ArrowLeft",
        *"WA",
        "ArrowDown",
        *"WR",
        "Enter",
        *"GE",
    ]:
        page.keyboard.press(key)
    page.get_by_text("Neuer Immissionsort").click()
    page.keyboard.type("900 50\n")
    expect(page.locator(".tables tr[data-id=IO4]")).to_be_visible()
    page.keyboard.type("allg. Wohngebiet\n")
    document = bench.saved()
    assert [(item.area, item.limit_day, item.limit_night) for item in document.receivers] == [
        ("MD", None, 43),
        *((area, None, None) for area in ("WA", "WR", "WA")),
    ]
    assert len(document.turbines) == 1

    bench.tool("Gebäude")
    page.get_by_label("Koordinaten: x y").focus()
    page.keyboard.type("100 100\n120 100\n120 110\n\n")
    expect(page.locator(".is-drawing")).to_have_count(0)
    assert bench.saved().buildings[0].footprint == ((100, 100), (120, 100), (120, 110))


def test_modes_are_typed_pasted_and_show_what_is_derived(open_bench, page):
    bench = open_bench(farm(turbines=[turbine(night_mode="alt")]))
    expect(bench.cell("turbines", "W1", "night_mode").locator(".derived")).to_have_attribute(
        "data-text", "+2,1"
    )
    bench.cell("turbine_types", "T", "id").click()
    page.get_by_role("button", name="Betriebsmodi").click()

    def cell(mode, key):
        return page.locator(f".modes [data-id={mode}] [data-key={key}]")

    expect(cell("alt", "surcharge").locator(".derived")).to_have_text("2,1")
    expect(cell("alt", "octaves").locator(".derived")).to_contain_text("82,7 · 91,1")
    for key, text in [("lwa", "105,5"), ("surcharge", "0"), ("power", "4.200")]:
        cell("loud", key).click()
        page.keyboard.type(f"{text}\n")
    loud = bench.saved().turbine_types[0].mode("loud")
    assert (loud.lwa, loud.surcharge, loud.power) == (105.5, 0, 4200)

    bench.paste(SHEET)
    page.get_by_role("button", name="2 Modi einfügen").wait_for()
    assert_accessible(page)
    page.get_by_role("button", name="2 Modi einfügen").click()
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert bench.saved().turbine_types[0].mode("M1").octaves[0] == 84.1

    page.locator(".modes .grid").evaluate("(grid) => grid.scrollTo(0, 999)")
    page.get_by_text("Neuer Modus").click()
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_label("Kennung")).to_be_focused()
    retype(dialog.get_by_label("Kennung"), "neu\tVerm\t\t3.500")
    page.keyboard.press("Escape")
    assert warns_on_leaving(page)
    retype(dialog.get_by_label("Schallleistungspegel in"), "101 dB(A)\n")
    expect(dialog).to_have_count(0)
    added = bench.saved().turbine_types[0].mode("neu")
    assert (added.lwa, added.power, added.basis) == (101, 3500, "measured")


def test_the_fields_of_a_source(open_bench, page):
    bench = open_bench(project(sources=[point_source(night=None)], receivers=[receiver()]))
    bench.cell("sources", "Q1", "id").click()
    page.get_by_role("button", name="Emission …").click()
    form = page.locator(".side-panel")
    form.get_by_label("Emissionsansatz").focus()
    page.keyboard.type("Parkx\n")
    expect(page.locator("#toasts")).to_contain_text("„Parkx“ steht nicht zur Wahl")
    assert bench.saved().sources[0].day.kind == "power"
    retype(form.get_by_label("Emissionsansatz"), "Park\tGast\t\t\t1.200\t1.200\t")
    expect(form.get_by_label("Bezugsgröße B")).to_have_value("1200")
    form.get_by_label("Emissionsansatz").focus()
    for key in ("ArrowUp", "ArrowDown"):
        page.keyboard.press(key)
    expect(form.get_by_label("Bezugsgröße B")).to_have_value("1200")
    retype(form.get_by_label("Einwirkzeit"), "90 m\t")
    expect(form.get_by_role("status")).to_contain_text("„90 m“ ist keine Zahl in h")
    assert warns_on_leaving(page)
    retype(form.get_by_label("Einwirkzeit"), "90 min")
    page.get_by_role("button", name="Berechnen", exact=True).click()
    page.wait_for_url(lambda url: "editor" not in url)
    day = snapshot(bench.project).sources[0].day
    assert (day.kind, day.units, day.movements, day.hours) == ("parking", 1200, 1.2, 1.5)


def test_every_form_that_posts_warns_until_it_is_saved(page, organisation):
    entry = services.create_type(organisation=organisation, data={"id": "X", "modes": []})
    page.goto(reverse("catalogue:list"))
    retype(page.get_by_role("search").locator("input"), "E-138")
    assert not warns_on_leaving(page)
    page.goto(reverse("projects:new"))
    retype(page.get_by_label("Projektname"), "Neu")
    assert warns_on_leaving(page)

    page.goto(reverse("catalogue:mode", args=[entry.key]))
    retype(page.get_by_label("Kennung"), "M\t\t\t4.200\n")
    expect(page.get_by_role("alert")).to_contain_text("Schallleistungspegel")
    assert warns_on_leaving(page)
    retype(page.get_by_label("Schallleistungspegel in"), "104,9\n")
    expect(page.get_by_role("heading", name="Betriebsmodi")).to_be_visible()
    assert not warns_on_leaving(page)
    assert find_type(entry.key).turbine_type.modes[0].power == 4200


def test_two_captions_are_both_kept(page, organisation, planner):
    files = [(f"{name}.pdf", store_file(organisation, name.encode())) for name in "ab"]
    document = farm(attachments=with_attachments([], files, {"kind": "photo"}))
    stored = create_project(organisation=organisation, user=planner, document=document)
    page.goto(reverse("documents:attachments", args=[stored.pk]))
    captions = page.locator(".attachments").get_by_label("Beschriftung")
    retype(captions.first, "Südseite\tIO1\t")
    page.get_by_label("Dateien").set_input_files({"name": "c.png", "mimeType": "image/png", "buffer": b"x"})
    questions = []
    page.once("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    page.get_by_role("button", name="Hochladen").click()
    assert "noch nicht gespeichert" in questions[0]
    page.once("dialog", lambda dialog: dialog.accept())
    retype(captions.last, "Hof\n")
    expect(page.get_by_text("„Foto 2“ ist gespeichert")).to_be_visible()
    assert [(item.caption, item.receiver) for item in snapshot(stored).attachments] == [
        ("Südseite", "IO1"),
        ("Hof", None),
    ]
