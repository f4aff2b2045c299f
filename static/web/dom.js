/** Building elements. Text always stays text. */

const TOAST_MS = 6000;

/** `on…` attributes are listeners; null, undefined and false are left out, as attributes and as children. */
export function el(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  element.append(...children.flat(Infinity).filter((child) => child != null && child !== false));
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (value == null) continue;
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (name === "dataset") Object.assign(element.dataset, value);
    else if (name === "value" && tag !== "option" && "value" in element) element.value = value;
    else if (name.startsWith("aria-")) element.setAttribute(name, value);
    else if (value !== false) element.setAttribute(name, value === true ? "" : value);
  }
  return element;
}

/** The content of a `json_script`. */
export function readJson(id) {
  return JSON.parse(document.getElementById(id).textContent);
}

/** Tells screen readers only. */
export function announce(text) {
  document.getElementById("announcer").textContent = text;
}

/** An error stays until it is closed; anything else goes by itself. */
export function toast(text, kind = "success") {
  const toasts = document.getElementById("toasts");
  [...toasts.children].find((shown) => shown.firstChild.textContent === text)?.remove();
  const close = el("button", { type: "button", class: "quiet small", "aria-label": "Meldung schließen" }, "✕");
  const notice = el("div", { class: `notice ${kind}`, role: kind === "error" && "alert" }, el("span", {}, text), close);
  close.addEventListener("click", () => notice.remove());
  toasts.append(notice);
  if (kind !== "error") setTimeout(() => notice.remove(), TOAST_MS);
  return notice;
}

export function verdictBadge(verdict, label) {
  return el("span", { class: `badge verdict-${verdict}` }, label);
}
