/** Receivers 0.5 m in front of a facade, one for each chosen floor. */

import { NAMES } from "../../editor/columns.js";
import { el } from "../../web/dom.js";
import { formatPlain } from "../../web/numbers.js";
import { choiceField, group, hint, labelled, row, typedNumber } from "./fields.js";

export function facadeForm([x, y], { workbench, server }) {
  const { store } = workbench;
  const numbers = store.list("receivers").map(({ id }) => Number(id.match(/^IO(\d{1,6})/)?.[1] ?? 0));
  const area = store.list("receivers").at(-1)?.area ?? "MI";
  const request = { id: `IO${Math.max(0, ...numbers) + 1}`, x, y, area, window_height: 2, floor_height: 2.8 };
  const leftOut = new Set();
  const floors = el("div", {});
  let asked = 0;

  const chosen = (placed) => placed.receivers.filter((_, index) => !leftOut.has(placed.floors[index]));
  const showError = (message) => floors.replaceChildren(el("p", { class: "notice error", role: "alert" }, message));
  const place = () => server.preview("facade", request).catch((error) => showError(error.message));

  async function showFloors() {
    const mine = (asked += 1);
    const placed = await place();
    if (!placed || mine !== asked) return;
    const flag = (floor, index) => {
      const { name, height } = placed.receivers[index];
      const onchange = ({ target }) => (target.checked ? leftOut.delete(floor) : leftOut.add(floor));
      const box = el("input", { type: "checkbox", checked: !leftOut.has(floor), onchange });
      return row(el("label", { class: "form-flag" }, box, `${name} (${formatPlain(height)} m über Grund)`));
    };
    floors.replaceChildren(group("Geschosse", placed.floors.map(flag)));
  }

  async function onsubmit(event) {
    event.preventDefault();
    const placed = await place();
    if (!placed) return;
    const receivers = chosen(placed);
    const taken = receivers.find(({ id }) => store.get("receivers", id));
    if (taken) return showError(`Die Kennung „${taken.id}“ ist schon vergeben.`);
    const changes = receivers.map((after) => ({ collection: "receivers", id: after.id, after }));
    const answer = await store.apply("Immissionsorte an der Fassade hinzugefügt", changes);
    if (!answer.ok) return showError(answer.message);
    panel.close();
    if (receivers.length) workbench.reveal("receivers", receivers[0].id);
  }

  const field = (key, label, unit) => {
    const oninput = ({ target }) => {
      request[key] = unit ? (typedNumber(target.value, { unit: "m ü. Grund" }) ?? "") : target.value;
      showFloors();
    };
    const value = unit ? formatPlain(request[key]) : request[key];
    return labelled(label, el("input", { type: "text", class: unit && "num", value, oninput }), { unit });
  };
  const areas = Object.entries(NAMES.areas).map(([key, name]) => [key, `${key}: ${name}`]);
  const content = el(
    "form",
    { class: "object-fields", onsubmit },
    row(
      field("id", "Kennung"),
      choiceField("area", "Gebiet", areas, area, (value) => (request.area = value)),
    ),
    row(field("window_height", "Fenstermitte im Erdgeschoss", "m"), field("floor_height", "Geschosshöhe", "m")),
    floors,
    hint(
      "Die Immissionsorte liegen 0,5 m vor der Wand. Diese Wand reflektiert für sie nicht, wie vor einem geöffneten Fenster.",
    ),
    el("button", { type: "submit", class: "primary" }, "Immissionsorte anlegen"),
  );
  const panel = workbench.openPanel({ title: "Immissionsorte an der Fassade", content });
  showFloors();
}
