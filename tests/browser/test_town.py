import threading

from playwright.sync_api import expect

from noiseapp.editor import background
from tests.calc.propagation.towns import stored_town


def test_slow_levels_arrive_while_the_old_ones_are_struck_out(
    open_bench, organisation, tmp_path, monkeypatch
):
    bench = open_bench(stored_town(tmp_path, organisation))
    page, note = bench.page, bench.page.locator(".staleness")
    expect(note).to_be_hidden()
    level = bench.result("IO2")
    before = level.inner_text()
    gates = {name: threading.Event() for name in ("assess", "surveyed")}
    for name, gate in gates.items():
        step = getattr(background, name)
        monkeypatch.setattr(
            background, name, lambda *a, _step=step, _gate=gate, **k: _gate.wait(60) and _step(*a, **k)
        )
    monkeypatch.setattr(background, "PATIENCE", 0.1)

    bench.cell("receivers", "IO2", "height").click()
    page.keyboard.type("2")
    page.keyboard.press("Enter")
    expect(note).to_have_text("veraltet – wird berechnet …")
    expect(page.locator(".save-status")).to_have_attribute("data-state", "saved")
    expect(page.locator(".workbench")).to_contain_class("is-stale")
    expect(level).to_have_text(before)
    gates["assess"].set()
    expect(note).to_have_text("vorläufig …")
    expect(note).to_be_visible()
    expect(level).not_to_have_text(before)
    gates["surveyed"].set()
    expect(note).to_be_hidden()


def test_a_long_map_says_how_long_it_will_take(open_bench, organisation, tmp_path):
    page = open_bench(stored_town(tmp_path, organisation)).page
    page.get_by_text("Lärmkarte", exact=True).click()
    page.locator(".map-order").get_by_label("Rasterweite").fill("1")
    page.get_by_role("button", name="Karte berechnen").click()
    legend = page.locator(".map-legend")
    expect(legend).to_contain_text("noch etwa")
    legend.get_by_role("button", name="Abbrechen").click()
    expect(legend).to_be_hidden()
