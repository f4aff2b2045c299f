"""The rows of permissions.txt, and the routes that the application really has."""

from dataclasses import dataclass
from pathlib import Path

import pytest
from django.urls import URLResolver, get_resolver

OFFICE = ("reading planner", "editing planner", "office administrator")
AUTHORITY = ("reading reviewer", "reviewer", "authority administrator")
ROLES = ("nobody", "stranger", "site administrator", *OFFICE, *AUTHORITY)


@dataclass(frozen=True)
class Row:
    route: str
    method: str
    answers: dict[str, str]

    def __str__(self):
        return f"{self.method} {self.route}"

    @property
    def allowed(self):
        return [role for role, answer in self.answers.items() if answer == "ok"]

    @property
    def owner(self):
        """One who may send it, if anyone may."""
        return next((role for role in ("editing planner", "reviewer", *ROLES) if role in self.allowed), None)

    @property
    def is_api(self):
        return self.route.startswith("api:") and self.route != "api:docs"


def _rows():
    for line in Path(__file__).with_name("permissions.txt").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("#"):
            route, methods, *answers = line.replace("|", " ").split()
            for method in methods.split(","):
                yield Row(route, method, dict(zip(ROLES, answers, strict=True)))


def routes(patterns=None, prefix="", outer=()):
    """Each route's name, and the names of the parameters in its path."""
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        parameters = (*outer, *entry.pattern.regex.groupindex)
        if isinstance(entry, URLResolver):
            namespace = f"{entry.namespace}:" if entry.namespace else ""
            yield from routes(entry.url_patterns, prefix + namespace, parameters)
        else:
            yield f"{prefix}{entry.name}", parameters


def each(rows):
    return pytest.mark.parametrize("row", list(rows), ids=str)


ROWS = list(_rows())
PARAMETERS = dict(routes())
