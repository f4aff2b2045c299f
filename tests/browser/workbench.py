"""Drives the workbench as a user does. Points are in the project's coordinates."""

import json

from playwright.sync_api import expect

from noiseapp.projects.snapshots import snapshot

_ON_SCREEN = """([x, y]) => {
  const { left, top } = workbench.map.getContainer().getBoundingClientRect();
  const at = workbench.map.latLngToContainerPoint([y, x]);
  return [left + at.x, top + at.y];
}"""
_SHOW = """(points) => {
  const { map } = workbench;
  const bounds = L.latLngBounds(points.map(([x, y]) => [y, x]));
  const size = map.getSize();
  const clear = L.latLngBounds(
    map.containerPointToLatLng([30, 100]), map.containerPointToLatLng([size.x - 60, size.y - 50]));
  if (clear.contains(bounds)) return;
  map.fitBounds(bounds, { padding: [110, 110], maxZoom: map.getZoom(), animate: false });
}"""


class Workbench:
    def __init__(self, page, project):
        self.page, self.project = page, project
        page.goto(project.get_absolute_url())
        page.wait_for_function("() => window.workbench !== undefined")
        self.notices = page.locator(".notices")
        self.results = page.get_by_role("grid", name="Ergebnisse")
        self.settle()

    def settle(self):
        """Waits until everything is saved and the levels are those of the saved project."""
        expect(self.page.locator(".save-status")).to_have_attribute("data-state", "saved")
        expect(self.page.locator(".workbench")).to_have_attribute("data-levels", "current")
        self.page.evaluate("() => new Promise(requestAnimationFrame)")

    def saved(self):
        """The stored project, once everything is saved."""
        self.settle()
        return snapshot(self.project)

    def look_at(self, x, y, zoom=0):
        """At zoom 0 a pixel is a metre."""
        self.page.evaluate(
            "([x, y, z]) => { workbench.map.setView([y, x], z, {animate: false}) }", [x, y, zoom]
        )

    def tool(self, label):
        """A button of the toolbar, or an entry of its menu "Zeichnen"."""
        tools = self.page.get_by_role("group", name="Werkzeuge der Karte")
        button = tools.get_by_role("button", name=label, exact=True)
        if not button.count():
            tools.get_by_text("Zeichnen", exact=True).click()
        button.click()

    def _pixels(self, points):
        points = [list(point) for point in points]
        self.page.evaluate(_SHOW, points)
        return [self.page.evaluate(_ON_SCREEN, point) for point in points]

    def click(self, x, y, **options):
        self.page.mouse.click(*self._pixels([(x, y)])[0], **options)

    def draw(self, points):
        """Clicks the points for the chosen tool, and ends a line or polygon."""
        expect(self.page.locator(".is-drawing")).to_be_visible()
        for pixel in self._pixels(points):
            self.page.mouse.click(*pixel)
        if len(points) > 1:
            self.page.keyboard.press("Enter")

    def drag(self, start, end, *, drop=True):
        first, last = self._pixels([start, end])
        self.page.mouse.move(*first)
        self.page.mouse.down()
        self.page.mouse.move(*last, steps=4)
        if drop:
            self.page.mouse.up()

    def cell(self, collection, id, key):
        """Opens the collection's table and scrolls to the cell."""
        self.page.evaluate("(where) => workbench.tables.goTo(...where)", [collection, id, key])
        return self.page.locator(f".tables tr[data-id={json.dumps(id, ensure_ascii=False)}] [data-key={key}]")

    def type(self, collection, id, key, text):
        self.cell(collection, id, key).dblclick()
        self.page.keyboard.press("Delete")
        self.page.keyboard.type(text)
        self.page.keyboard.press("Enter")

    def paste(self, text):
        self.page.context.grant_permissions(["clipboard-read", "clipboard-write"])
        self.page.evaluate("(text) => navigator.clipboard.writeText(text)", text)
        self.page.keyboard.press("Control+V")

    def result(self, receiver, key="total"):
        return self.results.locator(
            f"tr[data-id={json.dumps(receiver, ensure_ascii=False)}] [data-key={key}]"
        )

    def level(self, receiver, key="total"):
        self.settle()
        return float(self.result(receiver, key).inner_text().replace(",", "."))
