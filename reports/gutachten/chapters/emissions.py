"""Commercial sources: each one's way from its inputs to its rated sound power."""

from collections.abc import Iterator, Sequence

from calc.emission.derivation import Derivation, Step
from calc.emission.sources import peak_step
from calc.emission.times import operation
from calc.project import Period, Role, Source
from reports.columns import decimals_for, level_column, term_column
from reports.document import Block, Cell, Column, Figure, Formula, Heading, Paragraph, Table
from reports.gutachten.case import Case
from reports.gutachten.literature import cite
from reports.gutachten.wording import name_of, periods_in_short
from reports.text import by_number, counted, joined, ref, symbols

UNVERIFIED = "† Der Wert konnte nicht an seiner Quelle geprüft werden."
_WORKS = ("Parkplatzlärmstudie", "RLS-19", "VDI 2571", "DIN EN 12354-4")
_RUNNING_POWER = ("L_{WA}", "L_{WA,1h}")
_ROLE_WORDS: dict[Role, str] = {
    "planned": "der Planung",
    "existing": "der Vorbelastung",
    "dismantled": "des Rückbaus",
}


def chapter(case: Case) -> Iterator[Block]:
    sources = case.sources("planned")
    if not sources:
        return
    yield Heading("Geräuschemissionen")
    yield Heading("Betrieb und Schallquellen", 2)
    yield from case.text("operation")
    groups = list(dict.fromkeys(source.group for source in sources if source.group))
    grouping = (
        f" in {by_number(groups, 'der Gruppe', 'den Gruppen')} {joined(groups)}"
        if all(s.group for s in sources)
        else ""
    )
    at_night = sum(case.emitted[source.id].lwa["night"] is not None for source in sources)
    night = {0: "Nachts ruht der Betrieb.", len(sources): "Der Betrieb läuft auch nachts."}.get(at_night) or (
        f"Nachts {'ist' if at_night == 1 else 'sind'} davon {counted(at_night, 'Quelle', 'Quellen')} in Betrieb."
    )
    yield Paragraph(
        f"Das Rechenmodell bildet den Betrieb durch {counted(len(sources), 'Schallquelle', 'Schallquellen')}{grouping} "
        f"ab. {night} {ref('source-plan')} zeigt die Lage."
    )
    yield Figure(case.plan.sources(["planned"]), "Quellenplan", key="source-plan")
    yield from derivations(case, "planned", level=2)


def derivations(case: Case, role: Role, level: int) -> Iterator[Block]:
    sources, of_role = case.sources(role), _ROLE_WORDS[role]
    forms: dict[str, dict[str, list[tuple[Source, list[Period], Sequence[Step]]]]] = {}
    for source in sources:
        alike: dict[tuple[str, str, tuple[Step, ...]], list[Period]] = {}
        for period, derivation in case.derivations[source.id].items():
            alike.setdefault((derivation.title, derivation.formula, _while_running(derivation)), []).append(
                period
            )
        for (title, formula, steps), periods in alike.items():
            forms.setdefault(title, {}).setdefault(formula, []).append((source, periods, steps))
    for title, by_formula in forms.items():
        yield Heading(title, level)
        for formula, rows in by_formula.items():
            key = f"{role}: {title}: {formula}"
            works = "".join(f" {cite(work)}" for work in _WORKS if work in title)
            yield Paragraph(
                f"Die Schallleistung in {ref(key)} ergibt sich aus{works and ' folgendem Ansatz'}{works}:"
            )
            yield Formula(symbols(formula))
            yield _step_table(
                rows, f"{title}: {rows[0][2][-1].label} ({symbols(_lead_symbol(rows[0][2]))})", key
            )
    yield Heading("Beurteilte Schallleistung", level)
    yield Paragraph(
        symbols(
            "Zur Schallleistung kommen die Zuschläge K_T und K_I und die Zeitkorrektur. Sie verteilt die Einwirkzeit T "
            "oder die Zahl n der Ereignisse auf die Beurteilungszeit T_r von 16 Stunden am Tag und einer Stunde in der "
            "Nacht"
        )
        + f" ({ref(f'{role}-rated')}):"
    )
    yield Formula(
        symbols(
            "L_WA,r = L_WA + K_T + K_I + 10 lg(T / T_r)\nL_WA,r = L_WA,1h + K_T + K_I + 10 lg(n · 1 h / T_r)"
        )
    )
    yield _rated_table(case, sources, f"Beurteilte Schallleistung der Quellen {of_role}", f"{role}-rated")
    yield from _origins(case, sources, f"Herkunft der Emissionsansätze {of_role}", f"{role}-origins")


def _while_running(derivation: Derivation) -> tuple[Step, ...]:
    end = next(
        n for n, step in enumerate(derivation.steps) if step.kind == "total" and step.symbol in _RUNNING_POWER
    )
    return derivation.steps[: end + 1]


def _lead_symbol(steps: Sequence[Step]) -> str:
    return next(step.symbol for step in steps if step.kind == "term")


def _step_table(rows: Sequence[tuple[Source, list[Period], Sequence[Step]]], caption: str, key: str) -> Table:
    """Sources of one formula have the same steps, which become the columns."""
    by_column = list(zip(*(steps for _, _, steps in rows), strict=True))
    columns = [Column("Quelle"), Column("Zeitraum")]
    if len(by_column) <= 7:
        columns.insert(1, Column("Bezeichnung"))
    named = len(columns) == 3
    for steps in by_column:
        first = steps[0]
        decimals = decimals_for(step.value for step in steps) if first.kind == "input" else 1
        mark = " †" * any(step.unverified for step in steps)
        columns.append(Column(symbols(first.symbol) + mark, first.unit, decimals))
    cells: list[list[Cell]] = [
        [source.id, *[name_of(source)] * named, periods_in_short(periods), *(step.value for step in steps)]
        for source, periods, steps in rows
    ]
    legend = (step for step, *_ in by_column if "lg" not in step.symbol)
    note = "; ".join(f"{symbols(step.symbol)}: {step.label}" for step in legend) + "."
    if any(step.unverified for steps in by_column for step in steps):
        note += f" {UNVERIFIED}"
    return Table(columns, cells, caption, key=key, note=note)


def _rated_table(case: Case, sources: Sequence[Source], caption: str, key: str) -> Table:
    rows: list[list[Cell]] = []
    amounts = []
    for source in sources:
        alike: dict[tuple[Cell, ...], list[Period]] = {}
        for period, derivation in case.derivations[source.id].items():
            power, running = derivation.power, operation(source.emission(period), period)  # type: ignore[arg-type]
            time = (None, running.amount) if running.counts_events else (running.amount, None)
            figures = (_while_running(derivation)[-1].value, power.k, *time, power.time_correction, power.lwa)
            alike.setdefault(figures, []).append(period)
            amounts.append(time)
        rows += (
            [source.id, name_of(source), periods_in_short(periods), *figures]
            for figures, periods in alike.items()
        )
    columns = [
        *(Column(title) for title in ("Quelle", "Bezeichnung", "Zeitraum")),
        level_column("L_WA"),
        term_column("K_T + K_I"),
        Column("T", "h", decimals_for(hours for hours, _ in amounts)),
        Column("n", decimals=decimals_for(events for _, events in amounts)),
        term_column("Zeitkorrektur"),
        level_column("L_WA,r"),
    ]
    note = (
        "In Zeiträumen ohne Zeile ruht die Quelle. Der Zuschlag für Ruhezeiten kommt am Immissionsort hinzu."
    )
    return Table(columns, rows, caption, key=key, note=note, dense=True)


def _origins(case: Case, sources: Sequence[Source], caption: str, key: str) -> Iterator[Block]:
    users: dict[str, dict[str, None]] = {}
    for source in sources:
        steps = [
            step for derivation in case.derivations[source.id].values() for step in _while_running(derivation)
        ]
        for step in (*steps, peak_step(source)):
            if step and step.origin:
                works = "".join(f" {cite(work)}" for work in _WORKS if work in step.origin)
                users.setdefault(f"{step.origin}{works}{' †' * step.unverified}", {})[source.id] = None
        if (source.note or "").strip():
            users.setdefault(source.note or "", {})[source.id] = None
    if users:
        yield Paragraph(f"Die Herkunft der Ansätze nennt {ref(key)}, soweit sie angegeben ist.")
        rows = [[origin, ", ".join(ids)] for origin, ids in users.items()]
        note = UNVERIFIED * any(origin.endswith("†") for origin in users)
        yield Table([Column("Herkunft"), Column("Quellen")], rows, caption, key=key, note=note)
