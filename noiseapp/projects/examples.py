"""The example projects. All but the supermarket come from published permit documents."""

from dataclasses import dataclass

import calc.project
from calc.project_file import load_project
from reports.assets import EXAMPLES_DIR


@dataclass(frozen=True)
class Example:
    title: str
    description: str


EXAMPLES = {
    "stralendorf": Example(
        "Windpark Stralendorf", "19 Anlagen und 18 Immissionsorte, gerechnet nach dem Interimsverfahren."
    ),
    "gebhardshain": Example(
        "Windpark Gebhardshain", "Sieben Anlagen nach dem alternativen Verfahren, mit Vorbelastung."
    ),
    "rieden": Example(
        "Gewerbebetrieb Rieden", "Hallen, Parkplätze und Lkw-Verkehr mit Abschirmung und Reflexion."
    ),
    "supermarket": Example(
        "Lebensmittelmarkt", "Ein erfundener Discounter mit Parkplatz, Anlieferung und Lärmschutzwand."
    ),
}


def example_document(key: str) -> calc.project.Project:
    return load_project(EXAMPLES_DIR / f"{key}.project.json")
