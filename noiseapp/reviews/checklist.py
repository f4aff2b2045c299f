"""What a reviewer goes through. The checks can point at an item, but only a person answers it."""

from collections.abc import Iterator
from dataclasses import dataclass

import calc.project
from calc.assessment.audit import listing_of
from calc.checks import CheckReport
from calc.emission.elements import all_sources

ANSWERS = {"": "offen", "yes": "ja", "no": "nein", "not_applicable": "entfällt"}


@dataclass(frozen=True)
class Item:
    key: str
    question: str
    codes: tuple[str, ...] = ()
    """The findings that bear on it."""
    commercial: bool = False

    def findings_in(self, report: CheckReport | None) -> int:
        return (
            sum(finding.code in self.codes and finding.severity != "info" for finding in report.findings)
            if report
            else 0
        )


_ITEMS = (
    Item(
        "complete",
        "Die Unterlagen sind vollständig und in sich stimmig.",
        ("printout-contradiction", "printout-gap", "report-draft", "result-incomplete"),
    ),
    Item(
        "application",
        "Standorte, Anlagen und Betriebsweise entsprechen dem Antrag.",
        (
            "value-implausible",
            "ground-terrain",
            "terrain-doubtful",
            "source-silent",
            "source-indoors",
            "list-times",
            "times-silence",
            "events-missing",
        ),
    ),
    Item(
        "receivers", "Die maßgeblichen Immissionsorte sind erfasst (Nr. 2.3 TA Lärm).", ("building-louder",)
    ),
    Item(
        "areas",
        "Gebietseinstufung und Richtwerte sind belegt (Nr. 6.1, 6.6 und 6.7 TA Lärm).",
        ("limit-mismatch", "limit-override", "limit-above-mixed", "rare-event-turbines"),
    ),
    Item(
        "existing",
        "Die Vorbelastung ist vollständig (Nr. 2.4 TA Lärm).",
        ("register-missing", "permit-level-unclear"),
    ),
    Item(
        "emission",
        "Schallleistungspegel und Spektren sind belegt.",
        (
            "spectrum-sum",
            "spectrum-unweighted",
            "spectrum-weighted-twice",
            "lwa-understated",
            "manufacturer-data",
            "hub-height-mismatch",
            "per-unit-looks-total",
            "list-emission",
        ),
    ),
    Item("tonality", "Ton- und Impulshaltigkeit sind berücksichtigt.", ("tonality", "tonality-measurement")),
    Item(
        "method",
        "Das Berechnungsverfahren ist das vorgeschriebene.",
        ("method-outdated", "c0-interim", "interim-low-source"),
    ),
    Item(
        "reflections",
        "Reflexionen und Abschirmungen sind zutreffend angesetzt.",
        ("list-screening", "propagation-unchecked", "own-facade", "barrier-buried", "wall-reflection"),
    ),
    Item(
        "uncertainty",
        "Die Qualität der Prognose ist dargelegt (Nr. A.2.6 TA Lärm).",
        ("uncertainty-missing", "uncertainty-unverified", "sigma-too-small"),
    ),
    Item(
        "levels",
        "Die angegebenen Pegel sind nachvollziehbar.",
        (
            "level-mismatch",
            "level-unverified",
            "list-sum",
            "list-arithmetic",
            "list-term-range",
            "rest-periods-missing",
        ),
    ),
    Item(
        "limits",
        "Die Richtwerte sind eingehalten, oder eine Ausnahme ist begründet (Nr. 3.2.1 TA Lärm).",
        (
            "limit-exceeded",
            "verdict-allowance",
            "verdict-rounding",
            "repowering-exemption",
            "allowance-unsupported",
            "repowering-undecided",
            "exception-on-plan-limit",
            "excess-unverified",
            "list-excess",
        ),
    ),
    Item(
        "peaks",
        "Kurzzeitige Geräuschspitzen sind untersucht (Nr. 6.1 TA Lärm).",
        ("peak-missing", "peak-too-low", "peak-existing"),
        commercial=True,
    ),
    Item(
        "traffic",
        "Der Verkehr auf öffentlichen Straßen ist behandelt (Nr. 7.4 TA Lärm).",
        ("traffic-measures",),
        commercial=True,
    ),
    Item("low_frequency", "Tieffrequente Geräusche sind behandelt (Nr. 7.3 TA Lärm)."),
)


def items_for(document: calc.project.Project) -> Iterator[Item]:
    listing = listing_of(document)
    has_sources = bool(all_sources(document) or document.public_roads or (listing and listing.program))
    return (item for item in _ITEMS if has_sources or not item.commercial)
