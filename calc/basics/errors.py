"""The one kind of error that bad input raises, worded once for form, API and command line."""

from collections.abc import Iterable
from dataclasses import dataclass

OBJECT_NAMES = {
    "settings": "Einstellungen",
    "turbine_types": "Anlagentyp",
    "turbines": "Windenergieanlage",
    "receivers": "Immissionsort",
    "sources": "Schallquelle",
    "buildings": "Gebäude",
    "barriers": "Schirm",
    "canopies": "Vordach",
    "operating_times": "Betriebszeiten",
    "ground_zones": "Bodenfläche",
    "foliage": "Bewuchs",
    "public_roads": "Öffentliche Straße",
    "terrain": "Gelände",
    "path_profiles": "Pfadprofil",
    "claims": "Angabe des Gutachtens",
    "review": "Prüfdaten",
    "wind": "Windverteilung",
    "report": "Bericht",
    "attachments": "Anhang",
}
MAX_PROBLEMS_SHOWN = 20


@dataclass(frozen=True)
class Problem:
    """A German `message`, with the list (`collection`), object (`subject`) and key that it concerns."""

    message: str
    collection: str | None = None
    subject: str | None = None
    field: str | None = None

    def __str__(self) -> str:
        owner = OBJECT_NAMES.get(self.collection, self.collection) if self.collection else None
        if self.subject is not None:
            owner = f"{owner} „{self.subject}“" if owner else f"„{self.subject}“"
        return f"{owner}: {self.message}" if owner else self.message


class InputError(Exception):
    """Input that cannot be used, with every problem found in it."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(problems)
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MAX_PROBLEMS_SHOWN]]
        if len(self.problems) > MAX_PROBLEMS_SHOWN:
            lines.append(f"… und {len(self.problems) - MAX_PROBLEMS_SHOWN} weitere Fehler.")
        return "\n".join(lines)


def raise_if_any(problems: Iterable[Problem]) -> None:
    if found := tuple(problems):
        raise InputError(found)
