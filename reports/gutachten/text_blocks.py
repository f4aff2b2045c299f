"""The texts that an author can replace or add. The verdicts and the conclusion are not among them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

from calc.basics.errors import Problem
from calc.project import Project
from reports.document import Block, Bullets, Paragraph
from reports.gutachten.placeholders import TOKEN, placeholders
from reports.scope import LOW_FREQUENCY_DISTANCE, Scope

_ADDITION = "Ergänzung"
_BULLET = re.compile(r"[-•] +")
_DISCLAIMER = (
    "Dieses Gutachten beruht auf den Angaben und Unterlagen, die in ihm genannt sind, und gilt nur für die "
    "beschriebenen Standorte und Betriebsweisen. Ändern sich diese, ist neu zu rechnen. Für die "
    "Richtigkeit der Angaben Dritter wird keine Gewähr übernommen. Das Gutachten darf nur vollständig "
    "weitergegeben werden."
)
_BACKGROUND = (
    "Fremdgeräusche sind alle Geräusche, die nicht von der zu beurteilenden Anlage ausgehen (Nr. 2.4 TA "
    "Lärm), etwa die des Verkehrs und des Windes in Bewuchs und Bebauung. Sie können die Anlagengeräusche "
    "zeitweise verdecken. Die Prognose nimmt eine solche Verdeckung nicht in Anspruch."
)
_LOW_FREQUENCY = (
    "Geräusche mit vorherrschenden Anteilen unter 90 Hz sind nach Nr. 7.3 TA Lärm im Einzelfall zu "
    "beurteilen. Maßgeblich sind die Pegel in geschlossenen Wohnräumen nach DIN 45680. Sie hängen von "
    "Bauweise und Abmessungen der Räume ab und lassen sich mit der DIN ISO 9613-2 nicht berechnen. "
    "Beurteilt wird deshalb nach der Erfahrung."
)
_FROM_EXPERIENCE = (
    f"Bei etwa {LOW_FREQUENCY_DISTANCE} m Abstand führen tieffrequente Geräusche von Windenergieanlagen im "
    "Regelfall nicht zu schädlichen Umwelteinwirkungen (OVG NRW, 8 D 15/23.AK)."
)
_FAR = "Dieser Abstand wird nicht unterschritten; solche Einwirkungen sind deshalb nicht zu erwarten."
_NEAR = (
    "Dieser Abstand wird hier unterschritten. Daraus folgt keine schädliche Einwirkung, doch dieser "
    "Erfahrungssatz allein schließt sie nicht aus. Die Anhaltswerte der DIN 45680 sind deshalb in der "
    "Genehmigung festzusetzen."
)
_INFRASOUND = (
    "Nach den LAI-Hinweisen bleibt der Infraschall moderner Windenergieanlagen schon in wenigen hundert "
    "Metern Abstand deutlich unter der Wahrnehmungsschwelle des Menschen. Schädliche Umwelteinwirkungen "
    "durch Infraschall sind danach nicht zu erwarten."
)
_LOW_FREQUENCY_PLANT = (
    "Ob eine gewerbliche Quelle vorherrschend tieffrequent ist, zeigen A-bewertete Pegel nicht. Aggregate, "
    "die tieffrequente Geräusche erzeugen können, etwa Verbrennungsmotoren, Verdichter und große "
    "Ventilatoren, sind nach dem Stand der Lärmminderungstechnik so auszulegen, dass die Anhaltswerte der "
    "DIN 45680 eingehalten werden."
)


@dataclass(frozen=True)
class TextBlock:
    key: str
    chapter: str
    label: str
    default: str = ""
    """Printed while the author has written nothing."""
    hint: str = ""


def text_blocks(project: Project) -> list[TextBlock]:
    """Those that the project's report has, in its order."""
    return list(_blocks(Scope(project)))


def text_problems(project: Project) -> list[Problem]:
    """Placeholders that name nothing, such as those of a deleted receiver."""
    texts = project.report.texts if project.report else {}
    used = [
        (block, name) for block in text_blocks(project) for name in TOKEN.findall(texts.get(block.key, ""))
    ]
    known = {placeholder.name for placeholder in placeholders(project, None)} if used else set()
    return [
        Problem(
            f"Im Kapitel „{block.chapter}“ gibt es den Platzhalter {{{name}}} nicht.",
            "report",
            field=f"texts.{block.key}",
        )
        for block, name in dict.fromkeys(used)
        if name.strip() not in known
    ]


def paragraphs(text: str) -> Iterator[Block]:
    """An empty line starts a paragraph, and a dash at the start of a line an entry of a list."""
    for passage in re.split(r"\n\s*\n", "\n".join(text.splitlines())):
        lines = [line.strip() for line in passage.strip().splitlines()]
        for is_list, run in groupby(lines, key=lambda line: bool(_BULLET.match(line))):
            entries = [line[1:].lstrip() if is_list else line for line in run]
            yield Bullets(entries) if is_list else Paragraph("\n".join(entries))


def _blocks(scope: Scope) -> Iterator[TextBlock]:
    yield TextBlock("disclaimer", "Vorbemerkung", "Geltung und Haftung", _DISCLAIMER)
    task = "Das Vorhaben „{projekt}“ umfasst {vorhaben}."
    if not scope.emitters("planned"):
        task = (
            "Die Untersuchung „{projekt}“ gilt den vorhandenen Anlagen; eine neue Anlage ist nicht geplant."
        )
    yield TextBlock("task", "Aufgabenstellung", "Vorhaben und Anlass", task)
    hint = "Lage, Landschaft, Bebauung und Nutzung der Umgebung."
    yield TextBlock("location", "Örtliche Beschreibung", "Standort und Umgebung", hint=hint)
    yield TextBlock("method", "Berechnungs- und Beurteilungsverfahren", _ADDITION)
    hint = "Wie die Orte ausgewählt wurden und worauf ihre Einstufung beruht, etwa auf Bebauungsplänen."
    yield TextBlock("zoning", "Immissionsorte", "Auswahl und Gebietseinstufung", hint=hint)
    if scope.turbines("planned"):
        yield TextBlock("turbines", "Geplante Anlagen", _ADDITION)
    if scope.sources("planned"):
        hint = "Betriebszeiten, Abläufe, Fahrverkehr und Bauweise."
        yield TextBlock("operation", "Geräuschemissionen", "Betriebsbeschreibung", hint=hint)
    yield TextBlock("background", "Fremdgeräusche", "Text des Kapitels", _BACKGROUND)
    low = [_LOW_FREQUENCY]
    if scope.least_distance:
        low.append(f"{_FROM_EXPERIENCE} {_FAR if scope.is_far_from_turbines else _NEAR}")
    if scope.turbines():
        low.append(_INFRASOUND)
    if scope.sources("planned"):
        low.append(_LOW_FREQUENCY_PLANT)
    yield TextBlock("low_frequency", "Tieffrequente Geräusche", "Text des Kapitels", "\n\n".join(low))
    hint = "Wie die Vorbelastung ermittelt wurde, etwa durch eine Auskunft der Behörde."
    yield TextBlock("existing", "Vorbelastung", "Ermittlung", hint=hint)
    hint = "Etwa die Verkehrsstärke der Straße, und warum sich der Anlagenverkehr dort vermischt."
    if scope.sources("planned"):
        yield TextBlock("traffic", "Ergebnisse", "Verkehr auf öffentlichen Straßen", hint=hint)
    yield TextBlock("results", "Ergebnisse", _ADDITION)
    if scope.sources("planned") or scope.needed_barriers:
        yield TextBlock("measures", "Schallschutzmaßnahmen", _ADDITION)
    hint = "Datenblätter, Messberichte oder Bescheide. Gilt für Typen und Quellen ohne eigene Angabe."
    yield TextBlock("sound_data", "Qualität der Prognose", "Herkunft der Schalldaten", hint=hint)
    yield TextBlock("quality", "Qualität der Prognose", _ADDITION)
    yield TextBlock("summary", "Zusammenfassung", _ADDITION, hint="Steht nach der berechneten Beurteilung.")
    if scope.emitters("planned") and not scope.is_zoning_plan:
        yield TextBlock("conditions", "Zusammenfassung", "Weitere Nebenbestimmungen")
