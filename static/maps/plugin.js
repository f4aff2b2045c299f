/** Adds base maps, plans, noise maps and terrain profiles to the editor. */
import { installBaseMaps } from "./base_maps.js";
import { BandLayer, ContourLayer, labelOf } from "./contours.js";
import { lineLabels } from "./labels.js";
import { addLegend } from "./legend.js";
import { KINDS, MapStore } from "./map_store.js";
import { orderForm } from "./order_form.js";
import { installPlans } from "./plans.js";
import { profileElements } from "./profile.js";

const PROFILE_HEIGHT = 108;

function installNoiseMaps(workbench) {
  const maps = new MapStore(workbench);
  const showLegend = addLegend(maps);
  const showLabels = lineLabels(workbench);
  const overlays = Object.entries(KINDS).map(([kind, label]) => {
    const layer = new ContourLayer();
    return { kind, layer, control: workbench.addLayer({ id: `map-${kind}`, label, layer }) };
  });

  const fills = new BandLayer();
  workbench.addLayer({ id: "map-fills", label: "Farbflächen der Lärmkarte", layer: fills });

  function draw() {
    const inView = [];
    for (const { kind, layer } of overlays) {
      const map = maps.shownMap(kind);
      layer.show(map && maps.shown[kind].entries, map && maps.isCurrent(map));
      if (map && workbench.map.hasLayer(layer)) inView.push(map);
    }
    const filled = inView.find(({ kind }) => kind === "levels");
    fills.show(filled && maps.shown.levels.bands, filled && maps.isCurrent(filled));
    showLegend(inView);
    showLabels(inView.flatMap(({ kind }) => maps.shown[kind].entries).map((entry) => ({ text: labelOf(entry), lines: entry.lines })));
  }

  for (const { layer } of overlays) layer.on("add remove", draw);
  maps.addEventListener("change", draw);
  maps.addEventListener("reveal", ({ detail }) => overlays.find(({ kind }) => kind === detail).control.show());
  workbench.addMapMenu({ label: "Lärmkarte", content: orderForm(maps) });
  return maps.open();
}

function installProfile(workbench) {
  workbench.addResultPanel({
    id: "terrain-profile",
    title: "Geländeprofil",
    scope: "path",
    // Other sources have a section of their own, with buildings and barriers.
    when: ({ sourceId }) => Boolean(workbench.store.get("turbines", sourceId)),
    async render(element, { sourceId: source, receiverId: receiver, period }) {
      const size = { width: Math.max(element.clientWidth, 320), height: PROFILE_HEIGHT };
      element.append(...(await profileElements(workbench.projectId, { source, receiver, period }, size)));
    },
  });
}

export default function install(workbench) {
  installProfile(workbench);
  // The editor does not wait for these: it is usable without them.
  for (const loading of [installNoiseMaps(workbench), installBaseMaps(workbench), installPlans(workbench)]) {
    loading.catch((error) => workbench.notify(error.message, { kind: "warning" }));
  }
}
