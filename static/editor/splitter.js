const STEP = 4;
const [LEAST, MOST] = [20, 80];
const KEYS = { ArrowLeft: -STEP, ArrowUp: -STEP, ArrowRight: STEP, ArrowDown: STEP };

/** Lets a separator share its parent between two panes, through the CSS variable in `data-variable`. */
export function makeSplitter(separator, preferences) {
  const { variable } = separator.dataset;
  const parent = separator.parentElement;
  const vertical = separator.getAttribute("aria-orientation") === "vertical";
  const set = (wanted) => {
    const percent = Math.round(Math.max(LEAST, Math.min(MOST, wanted)) * 10) / 10;
    parent.style.setProperty(variable, `${percent}%`);
    separator.setAttribute("aria-valuenow", percent);
    preferences.set(variable, percent);
  };
  separator.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    separator.setPointerCapture(event.pointerId);
  });
  separator.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    if (!separator.hasPointerCapture(pointerId)) return;
    const { left, top, width, height } = parent.getBoundingClientRect();
    set(100 * (vertical ? (clientX - left) / width : (clientY - top) / height));
  });
  separator.addEventListener("keydown", ({ key }) => {
    if (KEYS[key]) set(Number(separator.getAttribute("aria-valuenow")) + KEYS[key]);
  });
  if (preferences.get(variable)) set(preferences.get(variable));
}
