/** The report's page beside the values. It follows the focus, and marks the line that a value was read from. */

const pane = /** @type {HTMLElement} */ (document.getElementById("original"));
const [pageField, zoom] = pane.querySelectorAll("input");
const picture = /** @type {HTMLImageElement} */ (pane.querySelector("img"));
const spot = /** @type {HTMLElement} */ (pane.querySelector(".spot"));
const scroller = /** @type {HTMLElement} */ (pane.querySelector(".sheet-scroll"));
const message = /** @type {HTMLElement} */ (pane.querySelector("[role=status]"));

function scrollToSpot() {
  if (spot.hidden) return;
  scroller.scrollTo(spot.offsetLeft - 16, spot.offsetTop - (scroller.clientHeight - spot.offsetHeight) / 2);
}

/**
 * @param {string} page
 * @param {string} [box] Left, top, right and bottom, as shares of the page.
 */
function show(page, box) {
  const source = `${pane.dataset.file}?seite=${encodeURIComponent(page)}`;
  if (picture.getAttribute("src") !== source) {
    // Until the new page is there, the mark would lie on the old one.
    scroller.ariaBusy = "true";
    picture.src = source;
  }
  picture.alt = `Seite ${page} des Gutachtens`;
  pageField.value = page;
  spot.hidden = !box;
  if (box) {
    const [left, top, right, bottom] = box.trim().split(" ").map(Number);
    const shares = { left, top, width: right - left, height: bottom - top };
    for (const [side, share] of Object.entries(shares)) spot.style.setProperty(side, `${100 * share}%`);
  }
  scrollToSpot();
}

/** @param {Event} event */
function follow(event) {
  const target = /** @type {HTMLElement} */ (event.target);
  const rest = target.closest("tr")?.nextElementSibling;
  const beside = rest?.matches(".source-row") ? rest.querySelector("[data-page]") : null;
  const below = target.closest(".single-line")?.querySelector("[data-page]");
  const source = target.closest("[data-page]") ?? beside ?? below;
  if (source instanceof HTMLElement && source.dataset.page) show(source.dataset.page, source.dataset.box);
}

document.addEventListener("focusin", follow);
document.addEventListener("click", follow);
pageField.addEventListener("change", () => show(pageField.value));
zoom.addEventListener("change", () => {
  pane.classList.toggle("zoomed", zoom.checked);
  scrollToSpot();
});
picture.addEventListener("load", () => {
  scroller.ariaBusy = null;
  message.textContent = "Die Seite folgt dem Feld, in dem Sie stehen.";
  scrollToSpot();
});
picture.addEventListener("error", () => {
  message.textContent = `Die Seite ${pageField.value} lässt sich nicht zeigen.`;
});

const first = document.querySelector("[data-box]");
if (first instanceof HTMLElement) show(first.dataset.page ?? "1", first.dataset.box);
else show("1");
