"""The plant's sources by activity: when and how much each runs, and where its values come from."""

from collections.abc import Iterator

from calc.basics.german import PERIOD_NAMES, number
from calc.emission.presets import presets_in_use
from calc.project import PERIODS, Source
from calc.project.emissions import AnyEmission
from reports.activities import OTHER, by_activity, called, times_in_words
from reports.conditions.operation import operation_in_short
from reports.document import Block, Cell, Column, Heading, Paragraph, Table
from reports.gutachten.case import Case
from reports.text import one_line

UNVERIFIED = "† Der Wert konnte nicht an seiner Quelle geprüft werden."
_METHODS = {"parking": "Parkplatzlärmstudie", "road": "RLS-19", "people": "VDI 3770"}


def section(case: Case) -> Iterator[Block]:
    yield Heading("Tätigkeiten und Betriebszeiten", 2)
    rest = " In Klammern steht, wie viel davon in die Ruhezeiten fällt." if case.has_rest_periods else ""
    yield Paragraph(
        "Die folgenden Tabellen nennen für jede Tätigkeit ihre Quellen, deren Einwirkzeit oder Zahl der "
        f"Vorgänge und die Herkunft der Ansätze. Nachts gilt die lauteste volle Stunde.{rest}"
    )
    activities = by_activity(case.sources("planned"))
    for group, sources in activities.items():
        columns = [Column("Quelle"), Column("Höhe", "m", 1)]
        columns += [*(Column(PERIOD_NAMES[period]) for period in PERIODS), Column("Herkunft")]
        rows: list[list[Cell]] = [
            [
                called(source),
                source.geometry.height,
                *(operation_in_short(source, period, case.has_rest_periods) for period in PERIODS),
                _origin(case, source),
            ]
            for source in sources
        ]
        notes = [*_clock_times(sources), *_mounting(case, sources)]
        if any("†" in str(row[-1]) for row in rows):
            notes.append(UNVERIFIED)
        caption = f"Tätigkeit: {group}" if group else OTHER if len(activities) > 1 else "Quellen des Betriebs"
        yield Table(columns, rows, caption, key=f"activity: {group}", note=" ".join(notes), dense=True)


def _clock_times(sources: list[Source]) -> Iterator[str]:
    ids: dict[str, list[str]] = {}
    for source in sources:
        if source.times:
            ids.setdefault(times_in_words(source.times), []).append(source.id)
    for words, own in ids.items():
        yield f"Betriebszeit{'' if len(own) == len(sources) else ' von ' + ', '.join(own)}: {words}."


def _mounting(case: Case, sources: list[Source]) -> Iterator[str]:
    stored = {source.id: source for source in case.project.sources}
    for source in sources:
        if source.on:
            yield (
                f"{source.id} liegt {number(stored[source.id].geometry.height)} m über dem Dach von "
                f"{source.on}."
            )


def _origin(case: Case, source: Source) -> str:
    emissions: list[AnyEmission] = [e for period in PERIODS if (e := source.emission(period))]
    presets = [preset for preset in presets_in_use(source) if preset.topic not in ("peak", "diffusivity")]
    # Without the edition, which the table of origins gives.
    names = [preset.origin.partition(", 6.")[0] for preset in presets]
    names += (one_line(emission.origin or "") or _METHODS.get(emission.kind, "") for emission in emissions)
    text = "; ".join(dict.fromkeys(filter(None, names))) or one_line(source.note or "")
    if not text:
        return "siehe Herkunft der Schalldaten" if case.fields.texts.get("sound_data") else "nicht angegeben"
    is_unchecked = any(preset.unverified and preset.id not in source.confirmed for preset in presets)
    return f"{text} †" if is_unchecked else text
