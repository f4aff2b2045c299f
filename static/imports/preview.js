/** Redraws the preview after each choice, without losing the place. The form also works without this. */
import { announce, toast } from "../web/dom.js";
import { showMap } from "./preview_map.js";

const form = document.getElementById("preview");
let running;

async function refresh() {
  running?.abort();
  running = new AbortController();
  form.setAttribute("aria-busy", "true");
  const response = await fetch(form.action, { method: "POST", body: new FormData(form), signal: running.signal });
  const fresh = new DOMParser().parseFromString(await response.text(), "text/html").getElementById("preview");
  if (!fresh) throw new Error(response.statusText);
  const focused = document.activeElement;
  const field = fresh.querySelector(`input[type="text"][id="${focused.id}"]`);
  // What is being typed just now is newer than the answer.
  if (field) field.value = focused.value;
  form.replaceChildren(...fresh.children);
  showMap();
  form.removeAttribute("aria-busy");
  document.getElementById(focused.id)?.focus({ preventScroll: true });
  announce(`Vorschau aktualisiert: ${document.getElementById("summary").textContent}`);
}

showMap();
form.addEventListener("change", () =>
  refresh().catch((error) => {
    if (error.name === "AbortError") return;
    form.removeAttribute("aria-busy");
    toast("Die Vorschau ließ sich nicht aktualisieren. Bitte versuchen Sie es erneut.", "error");
  }),
);
