"""What the workbench shows."""

import re

from playwright.sync_api import expect

from benchmarks.edit_round_trip import wind_farm
from calc.basics.german import number
from calc.engine import calculate
from tests.browser.accessibility import assert_accessible
from tests.support import example, project, receiver, turbine

HOSTILE = '<img src=x onerror="alert(1)">'


def test_levels_ranking_and_terms_of_the_chosen_period(open_bench, page):
    bench = open_bench(example("stralendorf"))
    assert bench.level("IO1") == 40.4
    assert 0 < bench.level("IO1", "margin") < 0.1
    expect(bench.result("IO1")).to_be_in_viewport(ratio=1)
    assert page.evaluate("document.documentElement.scrollHeight <= innerHeight")

    assessed = calculate(example("stralendorf")).receiver("IO1")
    page.get_by_role("button", name="Sonntag").click()
    expect(bench.result("IO1")).to_have_text(number(assessed.periods["sunday"].total))
    page.locator(".map-object [data-id=IO5]").click()
    expect(page.locator(".receiver-panels h3")).to_contain_text("IO5")
    bench.result("IO1").click()
    paths = sorted((path for path in assessed.paths if path.period == "sunday"), key=lambda path: -path.level)
    expect(page.locator(".ranking tbody th")).to_have_text([path.source for path in paths])
    page.locator(".ranking button").first.click()
    expect(page.locator(".path-panels td").last).to_have_text(number(paths[0].level, 2))
    assert_accessible(page)

    page.get_by_role("button", name="Vor", exact=True).click()
    expect(page.locator(".receiver-panels")).to_contain_text(
        "Zur Vorbelastung trägt in diesem Zeitraum keine"
    )
    page.get_by_role("button", name="Berechnen").click()
    expect(page).to_have_url(re.compile("/ergebnisse/|/berechnungen/"))


def test_distances_are_measured_on_the_ground(open_bench, page):
    bench = open_bench(example("stralendorf"))
    bench.tool("Messen")
    for place in ("255000 5939000", "255000 5942000"):
        page.get_by_label("Koordinaten:").fill(place)
        page.keyboard.press("Enter")
        expect(page.get_by_label("Koordinaten:")).to_be_empty()
    page.get_by_role("button", name="Fertig").click()
    expect(page.locator(".map-distance")).to_have_text("2.999,0 m")


def test_hostile_names_stay_text(open_bench, page):
    modes = [{"id": HOSTILE, "lwa": 105}]
    hostile = turbine(HOSTILE, type=HOSTILE, day_mode=HOSTILE, night_mode=HOSTILE, name="=1+1")
    receivers = [receiver(HOSTILE, name="</script><script>alert(1)</script>")]
    bench = open_bench(
        project(turbine_types=[{"id": HOSTILE, "modes": modes}], turbines=[hostile], receivers=receivers)
    )
    bench.click(800, 0)
    page.locator(".ranking button").click()
    expect(page.locator(".path-panels h2")).to_have_text(f"{HOSTILE} → {HOSTILE}")
    expect(page.locator(".map-label").first).to_have_text(HOSTILE)
    bench.type("turbines", HOSTILE, "hub_height", "-1")
    expect(bench.notices).to_contain_text(HOSTILE)
    bench.cell("turbines", HOSTILE, "night_mode").dblclick()
    expect(page.locator(".cell-editor")).to_contain_text(HOSTILE)
    expect(page.locator("img[src=x]")).to_have_count(0)

    page.keyboard.press("Escape")
    page.context.grant_permissions(["clipboard-read"])
    bench.cell("turbines", HOSTILE, "name").click()
    page.keyboard.press("Control+C")
    assert page.evaluate("navigator.clipboard.readText()") == "'=1+1"


def test_a_large_table_draws_only_the_rows_in_view(open_bench, page):
    bench = open_bench(wind_farm(300, 20))
    table = page.get_by_role("grid", name="Windenergieanlagen")
    bench.cell("turbines", "W1", "id").click()
    page.keyboard.press("Control+End")
    expect(table.get_by_role("rowheader", name="W300")).to_be_in_viewport()
    assert table.get_by_role("row").count() < 40
    page.get_by_label("Zeilen filtern").fill("w29 m3")
    expect(table.get_by_role("rowheader")).to_have_text(["W29", "W294", "W299"])
    for _ in range(2):
        table.get_by_role("columnheader", name="Kennung").click()
    expect(table.get_by_role("rowheader")).to_have_text(["W299", "W294", "W29"])
