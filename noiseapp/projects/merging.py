"""Forms that edit parts of a project without undoing what a colleague saved in the meantime."""

import datetime
import hashlib
import json
from typing import Any

from django import forms
from django.http import QueryDict

import calc.project
from calc.basics.errors import InputError, Problem
from calc.project_file import dump_project
from noiseapp.accounts.models import User
from noiseapp.errors import Conflict
from noiseapp.projects.models import Project
from noiseapp.projects.services import edit_project
from noiseapp.projects.storage import Data
from noiseapp.web.forms import add_problems

Path = tuple[str, ...]


class MergingForm(forms.Form):
    """It remembers what it showed, and writes only the fields that the user changed.

    If someone else changed one of those too, nothing is saved and the form says so. Saving again then
    replaces their value.
    """

    shown = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, data: QueryDict | None, document: calc.project.Project) -> None:
        super().__init__(None if data is None else data.copy())
        self._paths: dict[str, Path] = {}
        self._fallbacks: dict[str, Any] = {}
        self.add_fields(document)
        stored = dump_project(document)
        values = {name: self._stored(stored, name) for name in self._paths}
        fingerprints = {name: _fingerprint(value) for name, value in values.items()}
        self.initial = values | {"shown": json.dumps(fingerprints)}

    def add_fields(self, document: calc.project.Project) -> None:
        raise NotImplementedError

    def add(self, name: str, path: Path, field: forms.Field, fallback: Any = None) -> None:
        """A field for the key at `path`. While that key is absent, it shows `fallback`."""
        self.fields[name], self._paths[name], self._fallbacks[name] = field, path, fallback

    def clean_shown(self) -> dict[str, str]:
        try:
            return dict(json.loads(self.cleaned_data["shown"]))
        except (ValueError, TypeError, RecursionError):
            raise forms.ValidationError("unreadable") from None

    def save(self, project: Project, user: User) -> bool:
        """False if the form has errors to show."""
        if not self.is_valid():
            return False
        try:
            edit_project(project=project, user=user, edit=self._merge)
        except InputError as error:
            add_problems(self, InputError(map(self._at_its_field, error.problems)))
        return not self.errors

    def _stored(self, data: Any, name: str) -> Any:
        for key in self._paths[name]:
            data = (data or {}).get(key)
        return self._fallbacks[name] if data is None else data

    def _merge(self, data: Data) -> None:
        shown, conflicts = self.cleaned_data["shown"], []
        for name, (*parents, key) in self._paths.items():
            entered, stored = _as_stored(self.cleaned_data[name]), self._stored(data, name)
            if name not in shown or _fingerprint(entered) in (shown[name], _fingerprint(stored)):
                continue
            if shown[name] != _fingerprint(stored):
                shown[name] = _fingerprint(stored)
                conflicts.append(self._conflict(name, stored))
            section = data
            for parent in parents:
                section = section.setdefault(parent, {})
            if entered is None or _fingerprint(entered) == _fingerprint(self._fallbacks[name]):
                section.pop(key, None)
            else:
                section[key] = entered
        if conflicts:
            self.data["shown"] = json.dumps(shown)  # type: ignore[index]
            raise Conflict(
                [Problem("Es ist noch nichts gespeichert. Bitte prüfen Sie die Meldungen."), *conflicts]
            )

    def _conflict(self, name: str, stored: Any) -> Problem:
        field = self.fields[name]
        theirs = dict(getattr(field, "choices", ())).get(stored, field.prepare_value(stored))
        return Problem(
            f"Inzwischen wurde hier an anderer Stelle „{'' if theirs is None else theirs}“ gespeichert. "
            "Wenn Sie noch einmal speichern, gilt Ihre Eingabe.",
            field=name,
        )

    def _at_its_field(self, problem: Problem) -> Problem:
        place = ".".join(filter(None, (problem.collection, problem.field)))
        names = [name for name, path in self._paths.items() if ".".join(path) == place]
        return Problem(problem.message, field=names[0]) if names else problem


def _as_stored(value: Any) -> Any:
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, str):
        return value.replace("\r\n", "\n").strip() or None
    return value


def _fingerprint(value: Any) -> str:
    """Equal for a stored value and for what a browser sends back of it unchanged."""
    text = f"{value:.12g}" if isinstance(value, int | float) else _as_stored(value) or ""
    return hashlib.sha256(text.encode()).hexdigest()[:16]
