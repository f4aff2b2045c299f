/** Asking the server a question that takes many calculations. */

import { el } from "../web/dom.js";
import { getJson, postJson } from "../web/http.js";
import { followJob } from "../web/jobs.js";

/**
 * Shows the progress in `element`. Resolves with {revision, answer}, or with null after saying there why not.
 * @param {any} workbench @param {object} question @param {HTMLElement} element
 */
export async function answerTo(workbench, question, element) {
  const base = `/api/v1/projects/${workbench.projectId}/questions/`;
  try {
    await workbench.store.settled();
    const { job } = await postJson(base, question);
    const bar = el("progress", { max: 1, "aria-label": "Fortschritt" });
    const onclick = () => postJson(`/api/v1/jobs/${job.id}/cancel/`);
    element.replaceChildren(el("div", { class: "toolbar" }, "Wird berechnet …", bar, el("button", { type: "button", class: "small", onclick }, "Abbrechen")));
    const show = (/** @type {any} */ state) => void (bar.value = state.progress);
    const ended = await followJob(`/api/v1/jobs/${job.id}/`, /** @type {any} */ (show));
    if (ended.status !== "done") throw new Error(ended.error || "Die Berechnung wurde abgebrochen.");
    element.replaceChildren();
    return await getJson(`${base}${job.id}/`);
  } catch (error) {
    element.replaceChildren(el("p", { class: "notice error" }, /** @type {Error} */ (error).message));
    return null;
  }
}
