"""The proof that an acceptance measurement keeps to the permit."""

import datetime
from collections.abc import Iterator

from calc.assessment.doubts.modes import some_of
from calc.basics.german import METHOD_NAMES, PERIOD_NAMES, number
from calc.basics.levels import OCTAVES_HZ, energy_sum
from calc.planning.acceptance import Acceptance, BandComparison
from calc.project import Project
from calc.project_file import checksum
from calc.version import __version__
from reports.document import (
    Block,
    Bullets,
    Callout,
    Column,
    Document,
    Facts,
    Formula,
    Heading,
    Paragraph,
    Row,
    Signatures,
    Table,
)
from reports.text import by_number, joined, symbols

TITLE = "Nachweis zur Abnahmemessung"


def conclusion(outcome: Acceptance) -> str:
    scope = " Er gilt nur für die vermessenen Anlagen und Betriebsweisen." if outcome.unmeasured else ""
    if all(comparison.passes for comparison in outcome.bands):
        return (
            "Der Nachweis ist erbracht: Die gemessenen Oktavpegel halten einschließlich der Messunsicherheit "
            f"in jedem Band die zulässigen Werte ein.{scope}"
        )
    if outcome.passes:
        return (
            "Der Nachweis ist erbracht: Zwar liegen einzelne Oktavpegel über den zulässigen Werten, "
            "doch ergibt sich an keinem Immissionsort ein höherer Pegel als mit dem genehmigten "
            f"Spektrum.{scope}"
        )
    louder = list(dict.fromkeys(entry.receiver for entry in outcome.receivers if not entry.passes))
    where = by_number(louder, "Am Immissionsort", "An den Immissionsorten")
    return (
        f"Der Nachweis ist nicht erbracht: {where} {joined(louder)} ergibt sich aus der Messung ein höherer "
        "Pegel als mit dem genehmigten Spektrum, und zwar für mindestens eine Anlage."
    )


def acceptance_proof(
    project: Project, outcome: Acceptance, revision: int | None, date: datetime.date
) -> Document:
    basis = "Arbeitsstand des Projekts" if revision is None else f"Revision {revision} der Prognose"
    blocks: list[Block] = [
        Heading(TITLE, level=0),
        Facts(
            [
                ("Vorhaben", project.name),
                ("Grundlage", f"{basis}, {METHOD_NAMES[project.settings.turbine_method]}"),
                ("Prüfsumme der Eingabe", checksum(project)[:12]),
                ("Erstellt", f"{date:%d.%m.%Y} mit noiseapp {__version__}"),
            ]
        ),
        Callout(conclusion(outcome), warning=not outcome.passes),
        *_method(),
        Heading("Vergleich der Oktavpegel"),
        *map(_band_table, outcome.bands),
        *_receivers(outcome),
        *_scope(outcome),
        Signatures([("Bearbeitung", ""), ("Prüfung", "")]),
    ]
    return Document(title=TITLE, head=f"{TITLE} · {project.name}", blocks=blocks)


def _method() -> Iterator[Block]:
    yield Heading("Verfahren")
    yield Paragraph(
        symbols(
            "Die Genehmigung begrenzt die Emission in jedem Oktavband auf L_e,max. Ihm wird der gemessene "
            "Schallleistungspegel L_W,Mess zuzüglich der Messunsicherheit U gegenübergestellt:"
        )
    )
    yield Formula(symbols("L_W,Mess + U ≤ L_e,max"))
    yield Paragraph(
        symbols(
            "Gilt das nicht in jedem Band, werden beide Spektren mit den Dämpfungen der Prognose zu den "
            "Immissionsorten gerechnet. Der Nachweis ist dann erbracht, wenn die Messung für keine Anlage "
            "an einem Immissionsort mehr ergibt als deren Vergleichswert, den Teilpegel aus L_e,max. Ohne "
            "andere Angabe ist U = 1,28 σ_R angesetzt. Dieses Vorgehen und der Ansatz für U sind mit den "
            "Nebenbestimmungen des Genehmigungsbescheids abzugleichen; diese gehen vor."
        )
    )


def _band_table(comparison: BandComparison) -> Table:
    measurement = comparison.measurement

    def with_sum(label: str, bands: list[float]) -> list[str | float | None]:
        return [symbols(label), *bands, float(energy_sum(bands))]

    differences = [
        found - allowed for found, allowed in zip(comparison.assessed, comparison.le_max, strict=True)
    ]
    source = f" Messbericht: {measurement.reference}." if measurement.reference else ""
    return Table(
        columns=[
            Column("Größe"),
            *(
                Column(str(hz), unit="dB(A)", decimals=2, group="Oktavmittenfrequenz in Hz")
                for hz in OCTAVES_HZ
            ),
            Column("Summe", unit="dB(A)", decimals=2),
        ],
        rows=[
            with_sum("L_W,Mess", list(measurement.octaves)),
            with_sum("L_W,Mess + U", comparison.assessed),
            with_sum("L_e,max", comparison.le_max),
            ["Differenz", *differences, ""],
            Row(
                ["eingehalten", *("ja" if within else "nein" for within in comparison.within), ""],
                strong=True,
            ),
        ],
        caption=f"Typ {comparison.turbine_type}, Modus {measurement.mode}",
        note=f"Gilt für {joined(measurement.turbines)}. U = {number(comparison.uncertainty, 2)} dB.{source}",
    )


def _receivers(outcome: Acceptance) -> Iterator[Block]:
    if not outcome.receivers:
        return
    yield Heading("Vergleich an den Immissionsorten")
    yield Table(
        columns=[
            Column("Immissionsort"),
            Column("Zeitraum"),
            Column(symbols("aus L_W,Mess + U"), unit="dB(A)", decimals=2),
            Column(symbols("aus L_e,max"), unit="dB(A)", decimals=2),
            Column("Differenz", unit="dB", decimals=2, signed=True),
            Column("eingehalten"),
        ],
        rows=[
            Row(
                [
                    entry.receiver,
                    PERIOD_NAMES["night"] if entry.period == "night" else "Tag",
                    entry.measured,
                    entry.permitted,
                    entry.measured - entry.permitted,
                    "ja" if entry.passes else f"nein ({some_of(entry.louder)})" if entry.louder else "nein",
                ],
                strong=not entry.passes,
            )
            for entry in outcome.receivers
        ],
        caption="Pegel der vermessenen Anlagen",
        note=(
            "Summen ohne Zuschläge. Eingehalten ist der Vergleich nur, wenn er für jede Anlage einzeln "
            "aufgeht."
        ),
    )


def _scope(outcome: Acceptance) -> Iterator[Block]:
    yield Heading("Geltungsbereich")
    yield Paragraph("Ton- und Impulshaltigkeit sind nicht Gegenstand dieses Nachweises.")
    if outcome.unmeasured:
        yield Paragraph("Für folgende Anlagen und Betriebsweisen liegt ihm keine Messung zugrunde:")
        yield Bullets([f"Modus {mode}: {joined(turbines)}" for mode, turbines in outcome.unmeasured_by_mode])
