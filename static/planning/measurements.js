// Adds a form to the formset of acceptance measurements.
const total = document.querySelector("[name=form-TOTAL_FORMS]");
const list = document.querySelector("#measurements");
const button = document.querySelector("#add-measurement");

button?.removeAttribute("disabled");
button?.addEventListener("click", () => {
  const form = document.querySelector("#empty-measurement").content.cloneNode(true);
  for (const element of form.querySelectorAll("*")) {
    for (const name of ["id", "name", "for", "aria-describedby"]) {
      const value = element.getAttribute(name);
      if (value) element.setAttribute(name, value.replace("__prefix__", total.value));
    }
  }
  list.append(form);
  total.value = Number(total.value) + 1;
  list.lastElementChild.querySelector("select").focus();
});
