"""Form parts that every app uses."""

from typing import Any

from django import forms

from calc.errors import MAX_PROBLEMS_SHOWN, InputError
from calc.german import plain


class GermanFloatField(forms.FloatField):
    """Takes a decimal comma or point, and shows a comma."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "num"})

    def to_python(self, value: Any) -> float | None:
        if isinstance(value, str):
            value = value.strip().replace(",", ".").replace("−", "-")
        return super().to_python(value)

    def prepare_value(self, value: Any) -> Any:
        return plain(value) if isinstance(value, int | float) else value


def add_problems(form: forms.BaseForm, error: InputError) -> None:
    """Show each problem at the field that it concerns, or else above the form."""
    for problem in error.problems[:MAX_PROBLEMS_SHOWN]:
        field = form.fields.get(problem.field or "")
        if field is not None and not field.widget.is_hidden and problem.subject is None:
            form.add_error(problem.field, problem.message)
        else:
            form.add_error(None, str(problem))
    if len(error.problems) > MAX_PROBLEMS_SHOWN:
        form.add_error(None, str(error).splitlines()[-1])
