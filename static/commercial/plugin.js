/** Commercial sites in the workbench. */

import { menu, menuItem } from "../editor/menus.js";
import { FacadeLevels } from "./facade_levels.js";
import { openSharedTimes } from "./forms/times.js";
import { keepInLibrary, openLibrary } from "./library.js";
import { openMeasures } from "./measures.js";
import { openView } from "./view3d/view.js";
import { installSources } from "./kinds/sources.js";
import { installSurroundings } from "./kinds/surroundings.js";
import { peakPanel, trafficPanel } from "./paths/checks.js";
import { installRays } from "./paths/rays.js";
import { connect } from "./server.js";

export default async function install(workbench) {
  const server = connect(workbench.projectId);
  const context = { workbench, server, presets: await server.presets(), keepInLibrary: (source) => keepInLibrary(workbench, source) };
  const { toolbar, store, canEdit } = workbench;
  const facades = new FacadeLevels(workbench);
  workbench.addTool({ label: "Aus der Bibliothek …", group: "Schallquellen", run: () => openLibrary(workbench) });
  if (store.document.kind === "commercial") toolbar.addButton({ label: "Bibliothek", key: "b", run: () => openLibrary(workbench) });
  const items = [
    canEdit && menuItem("Betriebszeiten …", () => openSharedTimes(workbench)),
    canEdit && menuItem("Maßnahmen auslegen …", () => openMeasures(workbench)),
    canEdit && menuItem("Pegel an den Fassaden", () => facades.open()),
    menuItem("3D-Ansicht", () => openView(workbench, facades.spots)),
  ];
  toolbar.addMenu(menu("Planen", items));
  installSources(context);
  installSurroundings(context);
  installRays(context);
  workbench.addResultPanel(peakPanel);
  workbench.addResultPanel(trafficPanel);
}
