/** Uploaded georeferenced plans under the map. */
import { toLatLng } from "../editor/map/plane.js";
import { el } from "../web/dom.js";
import { getJson, postJson, request } from "../web/http.js";
import { placeByTwoPoints } from "./plan_placing.js";

/** A picture stretched between three of its corners, so that a turned plan needs no resampling. */
const PlanLayer = L.Layer.extend({
  initialize(url, corners) {
    this.corners = corners.map(toLatLng);
    this.picture = el("img", { class: "plan-picture leaflet-image-layer", alt: "", onload: () => this.place() });
    this.url = url;
  },

  onAdd(map) {
    this.picture.src = this.url;
    map.getPane("plans").append(this.picture);
    this.place();
  },

  onRemove() {
    this.picture.remove();
  },

  getEvents() {
    return { zoom: this.place, viewreset: this.place };
  },

  getBounds() {
    const [origin, right, down] = this.corners;
    return L.latLngBounds([...this.corners, [right.lat + down.lat - origin.lat, right.lng + down.lng - origin.lng]]);
  },

  place() {
    const { naturalWidth: width, naturalHeight: height, style } = this.picture;
    if (!this._map || !width) return;
    const [origin, right, down] = this.corners.map((corner) => this._map.project(corner).subtract(this._map.getPixelOrigin()));
    const axes = [right.subtract(origin).divideBy(width), down.subtract(origin).divideBy(height), origin];
    style.transform = `matrix(${axes.flatMap(({ x, y }) => [x, y]).join(",")})`;
  },
});

export async function installPlans(workbench) {
  const base = `/api/v1/projects/${workbench.projectId}/plans/`;
  const shown = new Map();
  let crs = workbench.store.document.crs;

  function drop(id) {
    shown.get(id).remove();
    shown.delete(id);
  }

  async function remove(plan) {
    if (!confirm(`Den Plan „${plan.name}“ entfernen?`)) return;
    try {
      await request(`${base}${plan.id}/`, { method: "DELETE" });
      drop(plan.id);
    } catch (error) {
      workbench.notify(error.message, { kind: "error" });
    }
  }

  function place(plan) {
    workbench.layerMenu.element.open = false;
    return placeByTwoPoints(workbench, async (body) => {
      const placed = await request(`${base}${plan.id}/`, { method: "PUT", body });
      drop(plan.id);
      workbench.map.fitBounds(add(placed).getBounds(), { animate: false });
      workbench.notify("Der Plan ist eingepasst. Prüfen Sie mit „Messen“ eine weitere bekannte Strecke.");
    });
  }

  function add(plan) {
    const layer = new PlanLayer(`${base}${plan.id}/picture/`, plan.corners);
    const fade = ({ target }) => (layer.picture.style.opacity = target.value / 100);
    const controls = el(
      "div",
      { class: "plan-controls" },
      el("input", { type: "range", min: 10, max: 100, value: 100, "aria-label": `Deckkraft von ${plan.name}`, oninput: fade }),
      workbench.canEdit && !plan.inherited && el("button", { type: "button", "aria-label": `${plan.name} einpassen`, onclick: () => place(plan) }, "Einpassen"),
      workbench.canEdit && !plan.inherited && el("button", { type: "button", "aria-label": `${plan.name} entfernen`, onclick: () => remove(plan) }, "Entfernen"),
    );
    shown.set(plan.id, workbench.addLayer({ id: `plan-${plan.id}`, label: plan.is_placed ? plan.name : `${plan.name} (noch nicht eingepasst)`, layer, controls }));
    return layer;
  }

  async function load() {
    const plans = await getJson(base);
    [...shown.keys()].forEach(drop);
    plans.forEach(add);
  }

  function openUpload() {
    const problem = el("p", { class: "notice error", role: "alert", hidden: true });
    const button = el("button", { class: "primary" }, "Hochladen");
    const help = "Ein PDF (seine erste Seite) oder einen Scan passen Sie danach über zwei Punkte ein. Ein GeoTIFF, oder ein Bild zusammen mit seiner World-Datei (.pgw, .jgw, .tfw), liegt von selbst richtig.";
    const field = el(
      "div",
      { class: "field" },
      el("label", { for: "plan-files" }, "Plan und World-Datei"),
      el("input", { type: "file", id: "plan-files", name: "files", multiple: true, required: true, "aria-describedby": "plan-help" }),
      el("div", { class: "help", id: "plan-help" }, help),
    );
    const form = el("form", { onsubmit: upload }, field, problem, button);
    const panel = workbench.openPanel({ title: "Lageplan hinterlegen", content: form });

    async function upload(event) {
      event.preventDefault();
      button.disabled = true;
      try {
        await workbench.store.settled();
        const [sent, view] = [new FormData(form), workbench.map.getBounds()];
        for (const side of [view.getWest(), view.getSouth(), view.getEast(), view.getNorth()]) sent.append("view", side);
        const plan = await postJson(base, sent);
        const bounds = add(plan).getBounds();
        document.querySelector('[data-part="start"]').hidden = true;
        if (!plan.is_placed) {
          panel.close();
          return await place(plan);
        }
        if (!workbench.map.getBounds().intersects(bounds)) workbench.map.fitBounds(bounds);
        panel.close();
        workbench.notify("Der Plan liegt unter der Karte. Unter „Ebenen“ blenden Sie ihn aus oder entfernen ihn.");
      } catch (error) {
        Object.assign(problem, { textContent: error.message, hidden: false });
      }
      button.disabled = false;
    }
  }

  workbench.addTool({ label: "Lageplan hinterlegen …", group: "Hintergrund", run: openUpload });
  const followSystem = () => {
    if (crs === workbench.store.document.crs) return;
    crs = workbench.store.document.crs;
    workbench.store.settled().then(load).catch((error) => workbench.notify(error.message, { kind: "error" }));
  };
  workbench.store.on("change", followSystem);
  await load();
}
