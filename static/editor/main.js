// Puts the workbench page together.
import { readJson } from "../web/dom.js";
import { followLink } from "./deep_link.js";
import { convertProject, systemName } from "./dialogs/conversion.js";
import { goToCoordinates } from "./dialogs/coordinates.js";
import { pasteRows } from "./dialogs/paste_rows.js";
import { listenToKeys } from "./keys.js";
import { addReceivers } from "./kinds/receivers.js";
import { addTurbineTypes } from "./kinds/turbine_types.js";
import { addTurbines } from "./kinds/turbines.js";
import { fitTo } from "./map/base.js";
import { showLoudestPoints } from "./map/loudest_points.js";
import { measure } from "./map/measure.js";
import { addPathTerms } from "./results/path_terms.js";
import { addRanking } from "./results/ranking.js";
import { showResults } from "./results/results_table.js";
import { showSaveStatus } from "./save_status.js";
import { makeSplitter } from "./splitter.js";
import { part, Workbench } from "./workbench.js";

const SITE_ZOOM = -4;
const SMALL_SITE = [[0, 0], [120, 120]];
const page = readJson("workbench-data");
const bench = new Workbench(page);
const { store, levels, map, layers, toolbar } = bench;

function showAll() {
  const points = layers.extent();
  fitTo(map, points.length ? points : (page.home[store.document.crs?.toUpperCase() ?? ""] ?? page.home[""]));
  if (!points.length && !store.document.crs && store.document.kind === "commercial") fitTo(map, SMALL_SITE);
}

function showProject({ collections }) {
  const isEmpty = layers.entries().next().done;
  // The first object of a project may have been placed on a map of the whole country.
  if (collections.has("crs") || (!part("start").hidden && !isEmpty && map.getZoom() < SITE_ZOOM)) showAll();
  part("start").hidden = !isEmpty;
  part("system").textContent = systemName(store.document.crs);
}

function connectCommands() {
  const commands = {
    convert: () => convertProject(bench),
    "go-to": () => goToCoordinates(bench),
    paste: () => pasteRows(bench, bench.kinds.get("turbines")),
    place: () => toolbar.shortcuts.get("w")(),
  };
  for (const button of document.querySelectorAll("[data-command]")) {
    button.addEventListener("click", () => {
      button.closest("details")?.removeAttribute("open");
      commands[button.dataset.command]();
    });
  }
  for (const button of document.querySelectorAll("[data-tool]")) {
    button.addEventListener("click", () => {
      part("start").hidden = true;
      toolbar.tools.get(button.dataset.tool)?.();
    });
  }
  // Rows from a spreadsheet need no particular place: wherever nothing else takes them, they become new objects.
  document.addEventListener("paste", (event) => {
    const kind = bench.tables.current;
    if (event.defaultPrevented || event.target.closest("input, textarea, dialog") || !(bench.canEdit && kind.pastes))
      return;
    event.preventDefault();
    pasteRows(bench, kind, event.clipboardData.getData("text/plain"));
  });
  part("calculate")?.addEventListener("submit", async (event) => {
    event.preventDefault();
    await bench.finishing;
    await store.settled();
    event.target.submit();
  });
}

async function installPlugIns() {
  const modules = page.plug_ins.map((url) => import(url));
  for (const module of modules) {
    try {
      await (await module).default(bench);
    } catch (error) {
      reportError(error);
      bench.notify("Ein Teil des Editors ließ sich nicht laden. Bitte laden Sie die Seite neu.", { kind: "error" });
    }
  }
}

addTurbines(bench);
addReceivers(bench);
addRanking(bench);
addPathTerms(bench);
toolbar.addButton({ label: "Messen", key: "m", run: () => measure(bench), edits: false });
toolbar.addButton({ label: "Alles zeigen", key: "a", run: showAll, edits: false });
toolbar.addMenu(bench.layerMenu.element);
showResults(bench, part("results-head"), part("results-table"));
showSaveStatus(bench, { status: part("status"), undo: part("undo"), redo: part("redo") });
showLoudestPoints(bench);
listenToKeys(bench);
connectCommands();
for (const separator of document.querySelectorAll(".splitter")) makeSplitter(separator, bench.preferences);
showAll();
levels.calculate();

await installPlugIns();
addTurbineTypes(bench);
const isCommercial = store.document.kind === "commercial";
if (isCommercial) toolbar.moveToMenu("w", "Windenergie", "Windenergieanlage");
if (!store.list("turbines").length && (isCommercial || store.list("sources").length)) bench.tables.goTo("sources");
store.on("change", showProject);
showProject({ collections: new Set(["crs"]) });
store.watch();
followLink(bench, location.search);
// For the browser's console, and for tests that need to know where a point is on the screen.
window.workbench = bench;
