"""Form parts that every app uses."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, QueryDict
from django.utils.decorators import method_decorator
from django.views.decorators.http import require_http_methods

from calc.basics.errors import MAX_PROBLEMS_SHOWN, InputError, Problem
from calc.basics.german import plain
from noiseapp.fileio.numbers import Range, parse_entry

page_with_form = require_http_methods(["GET", "HEAD", "POST"])
form_view = method_decorator(page_with_form, name="dispatch")
"""The same for a class: Django's form views would take PUT as well."""


_UNIT_IN_LABEL = re.compile(r" in (m ü(?:ber|\.) \w+|[^\s,]+)(?:,|$)")


class GermanFloatField(forms.FloatField):
    """Reads as `parse_entry` does, and shows a comma. A label such as "Leistung in kW" gives the unit."""

    widget = forms.TextInput(attrs={"inputmode": "decimal", "class": "num"})

    def __init__(self, *, unit: str | None = None, plausible: Range | None = None, **options: Any) -> None:
        super().__init__(**options)
        label = str(self.label or "")
        named = _UNIT_IN_LABEL.search(label)
        self.unit = unit or (named[1] if named else "")
        self.is_hub_height = "Nabenhöhe" in label and self.unit == "m"
        if self.unit == "m" and "höhe" in label.lower():
            self.unit = "m ü. NHN" if re.search("NHN|Gelände", label) else "m ü. Grund"
        least, most = options.get("min_value"), options.get("max_value")
        self.plausible = plausible or (None if least is None or most is None else (least, most))

    def to_python(self, value: Any) -> Any:
        if not isinstance(value, str):
            return super().to_python(value)
        if not value.strip():
            return None
        try:
            return parse_entry(value, self.unit, self.plausible, hub=self.is_hub_height)
        except InputError as error:
            message = str(error) if re.search(r"\d", value) else self.error_messages["invalid"]
            raise forms.ValidationError(message, code="invalid") from None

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


def submitted(request: HttpRequest) -> QueryDict | None:
    """What to bind a form to. Unlike `request.POST or None`, an empty submission still counts."""
    return request.POST if request.method == "POST" else None


def cleaned(form: forms.BaseForm) -> dict[str, Any]:
    """The data of a form that has no page of its own, or InputError."""
    if not form.is_valid():
        raise InputError(
            Problem(f"{form[name].label}: {message}" if name in form.fields else str(message))
            for name, errors in form.errors.items()
            for message in errors
        )
    return form.cleaned_data


@contextmanager
def errors_as_messages(request: HttpRequest, prefix: str = "") -> Iterator[None]:
    """Ends the block at an InputError, which the next page then shows."""
    try:
        yield
    except InputError as error:
        messages.error(request, f"{prefix}{error}".encode(errors="replace").decode())
