"""Commercial sources: each one's way from its inputs to its rated sound power."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calc.emission.derivation import EMISSION_NAMES, Derivation, Step
from calc.emission.rated import PERIOD_HOURS
from calc.emission.sources import peak_step
from calc.emission.times import operation
from calc.project import Period, Role, Source
from reports.columns import decimals_for, level_column, term_column
from reports.document import Block, Cell, Column, Figure, Formula, Heading, Paragraph, Table
from reports.gutachten.case import Case
from reports.gutachten.chapters import activities
from reports.gutachten.chapters.activities import UNVERIFIED
from reports.gutachten.literature import cite
from reports.gutachten.wording import name_of, periods_in_short
from reports.text import by_number, counted, joined, ref, symbols

_WORKS = ("Parkplatzlärmstudie", "RLS-19", "VDI 2571", "VDI 3770", "DIN EN 12354-4")
_POWER = "Schallleistung im Betrieb"
_NO_CORRECTION = Step("term", "Korrektur", "ΔL", 0, "dB")
_STEPS_BESIDE_A_NAME = 7
_RUNNING_POWER = ("L_{WA}", "L_{WA,1h}")
_ROLE_NOUNS: dict[Role, str] = {"planned": "Planung", "existing": "Vorbelastung"}


def chapter(case: Case) -> Iterator[Block]:
    sources = case.sources("planned")
    if not sources:
        return
    yield Heading("Geräuschemissionen", key="emissions")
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
        f"Nachts {'ist' if at_night == 1 else 'sind'} davon {counted(at_night, 'Quelle', 'Quellen')} in "
        "Betrieb."
    )
    yield Paragraph(
        "Das Rechenmodell bildet den Betrieb durch "
        f"{counted(len(sources), 'Schallquelle', 'Schallquellen')}{grouping} ab. {night} "
        f"{ref('source-plan')} zeigt die Lage."
    )
    yield Figure(
        case.plan.sources(["planned"]),
        "Quellenplan",
        key="source-plan",
        description="Karte mit der Lage der geplanten Quellen, die die folgenden Abschnitte beschreiben.",
    )
    yield from activities.section(case)
    yield from derivations(case, "planned", level=2)


@dataclass(frozen=True)
class _Line:
    """A source in the periods in which it has the same sound power while it runs."""

    source: Source
    periods: list[Period]
    formula: str
    steps: tuple[Step, ...]


def derivations(case: Case, role: Role, level: int) -> Iterator[Block]:
    sources, of_role = case.sources(role), f"({_ROLE_NOUNS[role]})"
    for title, forms in _by_form(case, sources).items():
        is_given = title == EMISSION_NAMES["power"]
        yield Heading("Quellen mit vorgegebener Schallleistung" if is_given else title, level)
        for index, lines in enumerate(forms):
            key = f"{role}: {title}: {index}"
            ids = list({line.source.id for line in lines})
            subject = f"{by_number(ids, 'die Quelle', 'die Quellen')} in {ref(key)}"
            terms = max((line.formula.partition(" = ")[2] for line in lines), key=len)
            if " " in terms:
                works = "".join(f" {cite(work)}" for work in _WORKS if work in title)
                yield Paragraph(f"Für {subject} gilt{works}:")
                yield Formula(symbols(f"L_WA = {terms}"))
            else:
                yield Paragraph(f"Für {subject} ist die Schallleistung unmittelbar angegeben.")
            yield _step_table(lines, f"{lines[0].steps[0].label if is_given else title} {of_role}", key)
    yield Heading("Beurteilte Schallleistung", level)
    yield Paragraph(
        symbols(
            "Zur Schallleistung kommen die Zuschläge K_T und K_I und die Zeitkorrektur. Sie verteilt die "
            "Einwirkzeit T oder die Zahl n der Ereignisse auf die Beurteilungszeit T_r von 16 Stunden am "
            "Tag und einer Stunde in der Nacht"
        )
        + f" ({ref(f'{role}-rated')}):"
    )
    yield Formula(
        symbols(
            "L_WA,r = L_WA + K_T + K_I + 10 lg(T / T_r)\nL_WA,r = L_WA + K_T + K_I + 10 lg(n · 1 h / T_r)"
        )
    )
    yield _rated_table(case, sources, f"Beurteilte Schallleistung {of_role}", f"{role}-rated")
    yield from _origins(case, sources, f"Herkunft der Emissionsansätze {of_role}", f"{role}-origins")


def _while_running(derivation: Derivation) -> tuple[Step, ...]:
    is_power = [step.kind == "total" and step.symbol in _RUNNING_POWER for step in derivation.steps]
    return derivation.steps[: is_power.index(True) + 1]


def _by_form(case: Case, sources: Sequence[Source]) -> dict[str, list[list[_Line]]]:
    """By the kind of emission, the lines that have the same steps but for a correction."""
    forms: dict[str, dict[tuple[str, ...], list[_Line]]] = {}
    for source in sources:
        alike: dict[tuple[str, str, tuple[Step, ...]], list[Period]] = {}
        for period, derivation in case.derivations[source.id].items():
            alike.setdefault((derivation.title, derivation.formula, _while_running(derivation)), []).append(
                period
            )
        for (title, formula, steps), periods in alike.items():
            form = tuple(step.symbol for step in steps[:-1] if step.symbol != _NO_CORRECTION.symbol)
            forms.setdefault(title, {}).setdefault(form, []).append(_Line(source, periods, formula, steps))
    return {title: list(by_form.values()) for title, by_form in forms.items()}


def _step_table(lines: Sequence[_Line], caption: str, key: str) -> Table:
    """The steps become the columns."""
    longest = max(len(line.steps) for line in lines)
    steps = [
        [
            *before,
            *[_NO_CORRECTION] * (longest - len(line.steps)),
            replace(total, symbol="L_{WA}", label=_POWER),
        ]
        for line in lines
        for *before, total in [line.steps]
    ]
    named = longest <= _STEPS_BESIDE_A_NAME
    columns = [Column("Quelle"), *([Column("Bezeichnung")] if named else []), Column("Zeitraum")]
    for alike in zip(*steps, strict=True):
        decimals = decimals_for(step.value for step in alike) if alike[0].kind == "input" else 1
        mark = " †" if any(step.unverified for step in alike) else ""
        columns.append(Column(symbols(alike[0].symbol) + mark, alike[0].unit, decimals))
    rows: list[list[Cell]] = [
        [
            line.source.id,
            *([name_of(line.source)] if named else []),
            periods_in_short(line.periods),
            *(s.value for s in row),
        ]
        for line, row in zip(lines, steps, strict=True)
    ]
    note = "; ".join(f"{symbols(step.symbol)}: {step.label}" for step in steps[0] if "lg" not in step.symbol)
    if counted_events := [line.source.id for line in lines if line.steps[-1].symbol == _RUNNING_POWER[1]]:
        note += f", bei {joined(dict.fromkeys(counted_events))} für ein Ereignis je Stunde"
    unverified = any(step.unverified for row in steps for step in row)
    return Table(columns, rows, caption, key=key, note=f"{note}. {UNVERIFIED}" if unverified else f"{note}.")


def _rated_table(case: Case, sources: Sequence[Source], caption: str, key: str) -> Table:
    rows: list[list[Cell]] = []
    for source in sources:
        alike: dict[tuple[Cell, ...], list[Period]] = {}
        for period, derivation in case.derivations[source.id].items():
            power, time = derivation.power, _hours_and_events(source, period)
            figures = (_while_running(derivation)[-1].value, power.k, *time, power.time_correction, power.lwa)
            alike.setdefault(figures, []).append(period)
        rows += (
            [source.id, name_of(source), periods_in_short(periods), *figures]
            for figures, periods in alike.items()
        )
    hours, events = ([cell for row in rows if not isinstance(cell := row[n], str)] for n in (5, 6))
    columns = [
        *(Column(title) for title in ("Quelle", "Bezeichnung", "Zeitraum")),
        level_column("L_WA"),
        term_column("K_T + K_I"),
        Column("T", "h", decimals_for(hours, 2)),
        Column("n", decimals=decimals_for(events, 2)),
        term_column("Zeitkorrektur"),
        level_column("L_WA,r"),
    ]
    note = (
        "In Zeiträumen ohne Zeile ruht die Quelle. Der Zuschlag für Ruhezeiten kommt am Immissionsort hinzu."
    )
    return Table(columns, rows, caption, key=key, note=note, dense=True)


def _hours_and_events(source: Source, period: Period) -> tuple[Cell, Cell]:
    emission = source.emission(period)
    if emission is None:
        return None, None
    running = operation(emission, period)
    if running.counts_events:
        return None, running.amount
    return "ständig" if running.amount == PERIOD_HOURS[period] else running.amount, None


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
        note = UNVERIFIED if any(origin.endswith("†") for origin in users) else ""
        yield Table([Column("Herkunft"), Column("Quellen")], rows, caption, key=key, note=note)
