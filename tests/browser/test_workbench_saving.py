"""Nothing is lost or overwritten silently, whatever the network and the colleagues do."""

import re

import pytest
from playwright.sync_api import expect

from noiseapp.accounts.models import Role
from noiseapp.projects.services import apply_changes, create_project
from noiseapp.projects.snapshots import snapshot
from tests.browser.workbench import Workbench
from tests.support import project, receiver, turbine


@pytest.fixture
def farm(organisation, planner):
    document = project(turbines=[turbine(), turbine("W2", y=400)], receivers=[receiver()])
    return create_project(organisation=organisation, user=planner, document=document)


def hold(page, pattern):
    """Keeps the matching requests from the server until the returned function is called."""
    held, holding = [], [True]
    page.route(pattern, lambda route: held.append(route) if holding else route.continue_())

    def release():
        holding.clear()
        for route in held:
            route.continue_()

    return release


def test_two_editors_see_each_other_and_never_overwrite_silently(
    page, new_page, farm, organisation, make_member
):
    colleague = make_member(organisation)
    mine, theirs = Workbench(page, farm), Workbench(new_page(colleague), farm)
    mine.cell("turbines", "W1", "hub_height").dblclick()
    page.keyboard.type("150")
    theirs.type("turbines", "W1", "hub_height", "160")
    theirs.type("turbines", "W1", "night_mode", "quiet")
    theirs.settle()
    expect(mine.notices).to_contain_text(f"von {colleague} geändert")
    expect(page.locator(".tables [data-id=W1] [data-key=night_mode]")).to_have_text("quiet")

    page.keyboard.press("Enter")
    expect(mine.notices).to_contain_text("Nicht gespeichert")
    expect(mine.cell("turbines", "W1", "hub_height")).to_have_text("160")
    assert mine.saved().turbines[0].hub_height == 160
    page.get_by_role("button", name="Meine Änderung trotzdem übernehmen").click()
    merged = mine.saved().turbines[0]
    assert (merged.hub_height, merged.night_mode) == (150, "quiet")

    expect(theirs.cell("turbines", "W1", "hub_height")).to_have_text("150")
    theirs.page.keyboard.press("Control+Z")
    expect(theirs.notices).to_contain_text("Nicht gespeichert")
    assert theirs.saved().turbines[0] == merged


def test_two_new_objects_with_one_id_both_survive(page, farm, organisation, make_member):
    bench = Workbench(page, farm)
    release = hold(page, "**/speichern/")
    bench.cell("turbines", "W2", "id").click()
    page.get_by_role("button", name="Duplizieren").click()
    theirs = {"collection": "turbines", "id": "W3", "before": None, "after": turbine("W3", y=-900)}
    apply_changes(project=farm, user=make_member(organisation), changes=[theirs])
    release()
    page.get_by_role("button", name="Meine Änderung trotzdem übernehmen").click()
    assert [(item.id, item.y < 0) for item in bench.saved().turbines[2:]] == [("W3", True), ("W4", False)]


def test_edits_outlast_a_lost_connection_and_a_lost_answer(page, farm):
    bench = Workbench(page, farm)
    page.context.set_offline(True)
    bench.type("turbines", "W1", "x", "100")
    bench.type("turbines", "W1", "y", "50")
    expect(page.locator(".save-status")).to_have_text("2 Änderungen nicht gespeichert")
    expect(page.locator(".staleness")).to_have_text("veraltet")

    bench.look_at(0, 0, -1)
    bench.tool("Messen")
    bench.draw([(-100, -100), (200, 300)])
    expect(page.locator(".map-distance")).to_have_text(re.compile(r"^(499|500),\d m$"))
    expect(page.locator(".leaflet-control-scale")).to_have_text("200 m")
    expect(page.locator(".map-pointer")).to_have_text(
        re.compile(r"^Ost (19[89]|20[0-2]) · Nord (29[89]|30[0-2])$")
    )
    assert page.locator(".map-grid").evaluate(
        "(c) => c.getContext('2d').getImageData(0, 0, 200, 200).data.some(Boolean)"
    )

    def lose_the_answer(route):
        route.fetch()
        route.abort()

    page.route("**/speichern/", lose_the_answer, times=1)
    page.context.set_offline(False)
    moved = bench.saved().turbines[0]
    assert (moved.x, moved.y) == (100, 50)
    expect(bench.notices.get_by_role("alert")).to_have_count(0)


def test_a_refused_edit_is_taken_back_and_later_ones_still_count(page, farm):
    bench = Workbench(page, farm)
    release = hold(page, "**/speichern/")
    bench.type("turbines", "W1", "hub_height", "20")
    bench.type("turbines", "W1", "x", "100")
    release()
    expect(bench.notices).to_contain_text("kleiner als der Rotorradius")
    kept = bench.saved().turbines[0]
    assert (kept.hub_height, kept.x) == (140, 100)
    expect(bench.cell("turbines", "W1", "hub_height")).to_have_text("140")

    bench.type("turbines", "W1", "x", "links")
    expect(bench.notices).to_contain_text("Ostwert: „links“ ist keine Zahl")
    bench.type("turbines", "W1", "id", "W2")
    expect(bench.notices).to_contain_text("„W2“ ist schon vergeben")
    bench.type("turbines", "W2", "x", "5")
    expect(bench.notices.get_by_role("alert")).to_have_count(3)
    bench.type("turbines", "W1", "x", "90")
    expect(bench.notices).not_to_contain_text("keine Zahl")
    for _ in range(3):
        page.keyboard.press("Control+Z")
    assert bench.saved().turbines[0].x == 0
    expect(page.get_by_role("button", name="Rückgängig")).to_be_disabled()


def test_saving_does_not_wait_for_a_slow_calculation(page, farm):
    bench = Workbench(page, farm)
    loud = bench.level("IO1")
    release = hold(page, "**/pegel/")
    for name in ("W1", "W2"):
        bench.type("turbines", name, "night_mode", "quiet")
    expect(page.locator(".save-status")).to_have_text("Gespeichert")
    assert [item.night_mode for item in snapshot(farm).turbines] == ["quiet", "quiet"]
    expect(page.locator(".staleness")).to_contain_text("veraltet")
    expect(bench.result("IO1")).to_have_css("text-decoration-line", "line-through")
    release()
    assert bench.level("IO1") == pytest.approx(loud - 6)


def test_a_reader_sees_everything_and_changes_nothing(new_page, farm, organisation, make_member):
    page = new_page(make_member(organisation, Role.READ))
    bench = Workbench(page, farm)
    for name in ("Anlage", "Löschen", "Rückgängig", "Berechnen"):
        expect(page.get_by_role("button", name=name, exact=True)).to_have_count(0)
    bench.drag((0, 0), (300, 0))
    bench.cell("turbines", "W1", "x").dblclick()
    expect(page.locator(".cell-editor")).to_have_count(0)
    bench.paste("1\t2")
    page.keyboard.press("Control+Delete")
    expect(bench.cell("turbines", "W1", "x")).to_have_text("0")
    bench.click(800, 0)
    expect(page.locator(".ranking tbody th")).to_have_text(["W1", "W2"])
    assert (snapshot(farm), farm.revision) == (bench.saved(), 1)
