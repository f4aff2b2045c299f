"""The planned turbines, and the tables that describe turbines of any role."""

from collections.abc import Iterator

from calc.basics.german import plain
from calc.emission.turbines import mode_octaves
from calc.project import Role
from reports.columns import MODE_COLUMNS, POSITION_COLUMNS, level_column, octave_columns, term_column
from reports.conditions import AUDIBLE_TONE, le_max_table
from reports.document import Block, Cell, Column, Figure, Heading, Paragraph, Table
from reports.figures.charts import spectra_chart
from reports.gutachten.case import Case
from reports.gutachten.literature import cite
from reports.gutachten.wording import name_of, turbines_in_words
from reports.scope import UsedMode, type_name
from reports.text import by_number, joined, ref, symbols

SWITCHED_OFF = "abgeschaltet"
BASIS_NAMES = {
    "manufacturer": "Herstellerangabe",
    "measured": "Vermessung",
    "permit": "Genehmigung",
    None: None,
}
_MOST_SPECTRA = 14


def chapter(case: Case) -> Iterator[Block]:
    planned, modes = case.turbines("planned"), case.modes("planned")
    if planned:
        yield Heading("Geplante Anlagen" if len(planned) > 1 else "Geplante Anlage")
        yield Heading("Anlagendaten und Betriebsweise", 2)
        yield Paragraph(
            f"Geplant {by_number(planned, 'ist', 'sind')} {turbines_in_words(case, 'planned')}. "
            f"{ref('types')} nennt die technischen Daten, {ref('planned-turbines')} "
            f"{by_number(planned, 'den Standort', 'die Standorte')} und die Betriebsmodi für Tag und Nacht."
        )
        yield from case.text("turbines")
        yield _type_table(case)
        yield position_table(case, "planned", "Standorte und Betriebsmodi der Planung")
    if modes:
        yield from _emission(case, modes)
        yield from tonality(modes, "planned")
    if case.turbines("dismantled"):
        yield Heading("Rückbau", 2 if planned else 1)
        old = case.turbines("dismantled")
        compared = (
            f"Ihr bisheriger Beitrag dient dem Vergleich nach § 16b BImSchG {cite('BImSchG')}."
            if planned
            else ""
        )
        yield Paragraph(
            f"Zurückgebaut {by_number(old, 'wird', 'werden')} {turbines_in_words(case, 'dismantled')} "
            f"({ref('dismantled-turbines')}). {by_number(old, 'Sie zählt', 'Sie zählen')} nicht zur "
            f"Vorbelastung. {compared}".strip()
        )
        yield position_table(case, "dismantled", "Standorte und Betriebsmodi des Rückbaus")
        if case.modes("dismantled"):
            yield mode_table(case, "dismantled", "Schallleistungspegel des Rückbaus")


def position_table(case: Case, role: Role, caption: str) -> Table:
    turbines = case.turbines(role)
    named = any(map(name_of, turbines))
    columns = [
        Column("WEA"),
        *([Column("Bezeichnung")] if named else []),
        Column("Typ"),
        *POSITION_COLUMNS,
        Column("Nabenhöhe", "m", 1),
        Column("Tag", group="Betriebsmodus"),
        Column("Nacht", group="Betriebsmodus"),
    ]
    rows: list[list[Cell]] = [
        [
            t.id,
            *([name_of(t)] if named else []),
            type_name(case.project.turbine_type(t.type), manufacturer=False),
            *(t.x, t.y, case.ground(case.emitted[t.id].ground), t.hub_height),
            *(t.day_mode or SWITCHED_OFF, t.night_mode or SWITCHED_OFF),
        ]
        for t in turbines
    ]
    return Table(columns, rows, caption, key=f"{role}-turbines")


def mode_table(case: Case, role: Role, caption: str) -> Table:
    modes, by_octave = case.modes(role), case.turbines_use_octaves
    columns = [
        *MODE_COLUMNS,
        Column("Leistung", "kW", 0),
        level_column("L_WA"),
        *(octave_columns() if by_octave else []),
    ]
    rows: list[list[Cell]] = [
        [
            *used.names,
            used.mode.power,
            used.mode.lwa,
            *(mode_octaves(used.mode, case.settings).tolist() if by_octave else []),
        ]
        for used in modes
    ]
    notes = [f"Die Zuschläge dieser Prognose kommen hinzu ({ref('quality')}).", *_origins(modes)]
    if by_octave and (labels := [used.label for used in modes if used.mode.octaves is None]):
        notes.append(f"Mit dem Referenzspektrum: {'; '.join(labels)}.")
    if by_octave and (
        labels := [used.label for used in modes if used.mode.octaves and used.mode.shift_octaves]
    ):
        notes.append(f"Spektrum auf den Summenpegel verschoben: {'; '.join(labels)}.")
    return Table(columns, rows, caption, key=f"{role}-modes", note=" ".join(notes))


def _origins(modes: list[UsedMode]) -> Iterator[str]:
    groups: dict[str, list[str]] = {}
    for used in modes:
        reference = (used.mode.reference or used.type.reference or "").strip().rstrip(".")
        basis = BASIS_NAMES[used.mode.basis]
        if basis and reference.casefold().startswith(basis.casefold()):
            basis = None
        if origin := ", ".join(filter(None, [basis, reference])):
            groups.setdefault(origin, []).append(used.label)
    for origin, labels in groups.items():
        which = "" if len(labels) == len(modes) else f" ({'; '.join(labels)})"
        yield f"Herkunft{which}: {origin}."


def _type_table(case: Case) -> Table:
    columns = [
        Column("Hersteller"),
        Column("Typ"),
        Column("Nennleistung", "kW", 0),
        Column("Rotordurchmesser", "m", 1),
        Column("Anzahl", decimals=0),
    ]
    rows: list[list[Cell]] = [
        [
            *(
                kind.manufacturer or None,
                type_name(kind, manufacturer=False),
                kind.rated_power,
                kind.rotor_diameter,
            ),
            sum(turbine.type == kind.id for turbine in case.turbines("planned")),
        ]
        for kind in case.types("planned")
    ]
    return Table(columns, rows, "Technische Daten", key="types")


def _emission(case: Case, modes: list[UsedMode]) -> Iterator[Block]:
    yield Heading("Schallleistung", 2)
    charted = [u for u in modes if case.turbines_use_octaves or u.mode.octaves][:_MOST_SPECTRA]
    chart = (
        f" {ref('spectra')} zeigt {by_number(charted, 'das Spektrum', 'die Spektren')}." if charted else ""
    )
    yield Paragraph(
        f"{ref('planned-modes')} nennt "
        f"{by_number(modes, 'für den Betriebsmodus', 'für jeden Betriebsmodus')} den angesetzten "
        f"Schallleistungspegel. Er wird für die ganze Beurteilungszeit unterstellt.{chart}"
    )
    yield mode_table(case, "planned", "Schallleistungspegel der Planung")
    if charted:
        spectra = {used.label: mode_octaves(used.mode, case.settings) for used in charted}
        yield Figure(
            spectra_chart(spectra),
            "Oktavspektren der Planung, ohne Zuschläge",
            key="spectra",
            description=f"Diagramm der Schallleistung über der Frequenz für {', '.join(spectra)}.",
        )
    yield Paragraph(
        f"Nach den LAI-Hinweisen {cite('LAI-Hinweise')} legt die Genehmigung den maximal zulässigen "
        f"Emissionspegel {symbols('L_e,max')} fest ({ref('le-max')}). Er enthält die Unsicherheit der "
        "Emissionsdaten, soweit die Prognose sie ansetzt, nicht aber die des Prognosemodells."
    )
    yield le_max_table(case)


def tonality(modes: list[UsedMode], role: Role) -> Iterator[Block]:
    k_tn, key = symbols("K_TN"), f"{role}-tonality"
    whose = "die Planung" if role == "planned" else "die Vorbelastung"
    yield Heading("Ton- und Impulshaltigkeit", 2 if role == "planned" else 3)
    sentences = [
        f"Eine Tonhaltigkeit im Nahbereich von {k_tn} ≤ {plain(AUDIBLE_TONE)} dB erfordert nach den "
        f"LAI-Hinweisen keinen Zuschlag; bei genau {plain(AUDIBLE_TONE)} dB ist nachzumessen."
    ]
    charged = any(used.mode.k_t or used.mode.k_i for used in modes)
    known = any(used.mode.k_tn is not None for used in modes)
    if not known:
        sentences.append(f"Die Eingangsdaten nennen für {whose} keinen Wert für {k_tn}.")
    if not charged:
        sentences.append(f"Zuschläge für Ton- oder Impulshaltigkeit sind für {whose} nicht angesetzt.")
    if charged or known:
        sentences.append(f"{ref(key)} nennt die Werte.")
    if names := [
        f"„{used.mode.id}“" for used in modes if used.mode.k_tn == AUDIBLE_TONE and role == "planned"
    ]:
        sentences.append(
            f"Bei {joined(names)} erreicht {k_tn} 2 dB; dafür ist eine Messung am Immissionsort vorzusehen."
        )
    if names := [f"„{used.mode.id}“" for used in modes if (used.mode.k_tn or 0) > AUDIBLE_TONE]:
        sentences.append(
            f"Bei {joined(names)} liegt {k_tn} über 2 dB; "
            + (
                "das entspricht nicht dem Stand der Technik."
                if role == "planned"
                else "dafür ist ein Tonzuschlag zu prüfen (Nr. A.2.5.2 TA Lärm)."
            )
        )
    yield Paragraph(" ".join(sentences))
    if charged or known:
        columns = [*MODE_COLUMNS, *map(term_column, ("K_TN", "K_T", "K_I"))]
        rows: list[list[Cell]] = [[*u.names, u.mode.k_tn, u.mode.k_t, u.mode.k_i] for u in modes]
        yield Table(columns, rows, f"Ton- und Impulshaltigkeit für {whose}", key=key)
