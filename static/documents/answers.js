/** Copies the first answer of a kind into the fields of that kind that are still empty. */

for (const button of document.querySelectorAll("button[data-share-answer]")) {
  button.addEventListener("click", () => {
    const code = button.getAttribute("data-share-answer");
    const [first, ...others] = [...document.querySelectorAll("textarea")].filter((field) => field.dataset.code === code);
    if (!first?.value.trim()) {
      first?.focus();
      return;
    }
    for (const field of others.filter(({ value }) => !value.trim())) {
      field.value = first.value;
      field.dispatchEvent(new Event("input", { bubbles: true }));
    }
  });
}
