import { el } from "../../web/dom.js";
import { csrfToken } from "../../web/http.js";

/**
 * Hands pasted rows to the import's preview, which can ask about columns, roles and areas.
 * @param {{collection: string}} kind
 * @param {string} text
 */
export function openImport({ collection }, text) {
  const action = document.getElementById("import-link")?.getAttribute("href");
  const values = { kind: collection, text, csrfmiddlewaretoken: csrfToken() };
  const fields = Object.entries(values).map(([name, value]) => el("input", { type: "hidden", name, value }));
  const form = el("form", { method: "post", action, hidden: true }, fields);
  document.body.append(form);
  form.submit();
}
