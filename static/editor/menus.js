import { el } from "../web/dom.js";

export function menu(label, content) {
  return el("details", { class: "menu" }, el("summary", {}, label), el("div", { class: "menu-items" }, content));
}

/** A button that closes the menu which it is in, if any, and then runs. */
export function menuItem(label, run) {
  const button = el("button", { type: "button" }, label);
  button.addEventListener("click", () => {
    const open = button.closest("details");
    open?.removeAttribute("open");
    open?.querySelector("summary").focus();
    run();
  });
  return button;
}
