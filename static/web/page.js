/** Behaviour that any page asks for through data attributes. */
import { toast } from "./dom.js";
import { postJson } from "./http.js";
import { followJob } from "./jobs.js";
import "./select_typing.js";
import { hasUnsaved } from "./unsaved.js";

const showError = (error) => toast(error.message, "error");

async function showProgress(element) {
  await followJob(element.dataset.job, (job) => {
    const percent = Math.round(100 * job.progress);
    element.querySelector("progress").value = percent;
    element.querySelector("[data-job-status]").textContent = `${job.status_text}${percent ? `, ${percent} %` : ""}`;
  });
  if (hasUnsaved()) toast("Der Auftrag ist beendet. Sie sehen das Ergebnis, sobald Sie Ihre Eingaben gespeichert haben.");
  else location.reload();
}

async function copy(field) {
  field.select();
  // The clipboard needs a secure context; without one the text is at least selected.
  if (!navigator.clipboard) return;
  await navigator.clipboard.writeText(field.value);
  toast("In die Zwischenablage kopiert.");
}

function closeMenus(except) {
  for (const menu of document.querySelectorAll("details.menu[open]")) {
    if (!menu.contains(except)) menu.open = false;
  }
}

document.addEventListener("click", ({ target }) => {
  closeMenus(target);
  const data = target.closest("button")?.dataset ?? {};
  if (data.copy) copy(document.querySelector(data.copy)).catch(showError);
  if (data.jobCancel) postJson(data.jobCancel).catch(showError);
  if ("back" in data) history.back();
});
document.addEventListener("focusin", ({ target }) => target.matches("main") || closeMenus(target));
document.addEventListener("keydown", ({ key, target }) => {
  if (key !== "Escape") return;
  target.closest?.("details.menu[open]")?.querySelector("summary").focus();
  closeMenus(null);
});
document.addEventListener("submit", (event) => {
  const question = event.submitter?.dataset.confirm ?? event.target.dataset.confirm;
  if (question && !confirm(question)) event.preventDefault();
});

for (const element of document.querySelectorAll("[data-job]")) showProgress(element).catch(showError);
