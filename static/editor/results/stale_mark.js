const GRACE_MS = 300;

/** Passes on whether figures are stale, but only after a moment: a quick calculation should cause no flicker. */
export function staleMark(show) {
  let timer = null;
  return (stale) => {
    if (stale) {
      timer ??= setTimeout(() => show(true), GRACE_MS);
      return;
    }
    clearTimeout(timer);
    timer = null;
    show(false);
  };
}
