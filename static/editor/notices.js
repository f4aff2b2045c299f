import { el } from "../web/dom.js";

const INFO_MS = 8000;
const MOST_SHOWN = 4;

/**
 * Returns `notify`. Warnings and errors are `lasting`: they stay until closed, or until another has their `topic`.
 * A null text only takes that one away.
 */
export function noticesIn(container) {
  return (text, { kind = "info", action, topic = text, lasting = kind !== "info" } = {}) => {
    [...container.children].find((shown) => shown.dataset.topic === topic)?.remove();
    if (text === null) return;
    const notice = el("div", { class: `notice ${kind}`, role: kind === "error" && "alert", dataset: { topic } });
    const button = (attributes, label, run) => {
      const onclick = () => {
        notice.remove();
        run?.();
      };
      return el("button", { type: "button", onclick, ...attributes }, label);
    };
    notice.append(
      el("div", {}, el("p", {}, text), action && button({ class: "small" }, action.label, action.run)),
      button({ class: "quiet small", "aria-label": "Meldung schließen" }, "✕"),
    );
    container.append(notice);
    if (container.children.length > MOST_SHOWN) container.querySelector(".notice:not(.error)")?.remove();
    if (!lasting) setTimeout(() => notice.remove(), INFO_MS);
  };
}
