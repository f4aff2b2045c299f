"""Proposed permit conditions, which fix the operation that the prognosis assumed."""

from collections.abc import Iterator, Sequence

from calc.basics.german import plain
from calc.emission.turbines import le_max_octaves, le_max_surcharge
from calc.project import Period, Project, Source, Turbine
from calc.result import Result
from reports.columns import MODE_COLUMNS, level_column, octave_columns, term_column
from reports.document import Block, Bullets, Cell, Column, Table
from reports.findings import Finding, at_receivers, findings_of, when_and_where
from reports.scope import Scope, UsedMode
from reports.text import by_number, joined, ref, symbols

_LE_MAX = symbols("L_e,max")
AUDIBLE_TONE = 2
"""K_TN from which the LAI-Hinweise call for action."""


def permit_conditions(project: Project, result: Result) -> list[Block]:
    """The numbered conditions, and the tables that they refer to."""
    scope = Scope(project)
    blocks = conditions_and_modes(scope, result)
    return [*blocks, le_max_table(scope)] if scope.modes("planned") else blocks


def conditions_and_modes(scope: Scope, result: Result) -> list[Block]:
    """Without `le_max_table`, for a document that has it elsewhere."""
    if not scope.emitters("planned"):
        return []
    findings = findings_of(scope.project, result)
    texts = [*_on_turbines(scope), *_on_sources(scope, result), *_on_receivers(scope, result, findings)]
    modes = scope.modes("planned")
    rows = [[*used.names, _ids(used.by_day) or None, _ids(used.by_night) or None] for used in modes]
    columns = [*MODE_COLUMNS, Column("Anlagen am Tag"), Column("Anlagen in der Nacht")]
    table = Table(columns, rows, "Festzusetzende Betriebsmodi", key="permitted-modes")
    return [Bullets(texts, numbered=True), *[table] * bool(modes)]


def le_max_table(scope: Scope) -> Table:
    modes = scope.modes("planned")
    by_octave = scope.turbines_use_octaves or all(used.mode.octaves for used in modes)
    columns = [*MODE_COLUMNS, term_column("Zuschlag"), level_column("L_e,max"), *octave_columns() * by_octave]
    rows: list[list[Cell]] = [
        [
            *used.names,
            le_max_surcharge(used.mode, scope.settings),
            used.mode.lwa + le_max_surcharge(used.mode, scope.settings),
            *le_max_octaves(used.mode, scope.settings).tolist() * by_octave,
        ]
        for used in modes
    ]
    note = symbols("L_e,max = L_WA + 1,28 · √(σ_R² + σ_P²)") + "."
    if scope.settings.uncertainty == "propagated":
        note += symbols(" Der Zuschlag ist auf 1,28 · σ_WEA begrenzt, den Ansatz der Prognose.")
    elif any(used.mode.surcharge is not None for used in modes):
        note += " Wo der Zuschlag der Prognose fest vorgegeben ist, begrenzt er auch diesen Zuschlag."
    if scope.settings.uncertainty == "none":
        note += " Die Prognose ist ohne Zuschlag gerechnet und deckt diese Werte nicht ab."
    return Table(columns, rows, f"Maximal zulässige Emissionspegel {_LE_MAX}", key="le-max", note=note)


def _ids(emitters: Sequence[Turbine | Source]) -> str:
    return ", ".join(emitter.id for emitter in emitters)


def _turbines(turbines: Sequence[Turbine], singular: str, plural: str) -> str:
    """The subject of a sentence, and its verb."""
    ids = joined(turbine.id for turbine in turbines)
    return by_number(turbines, f"Die Anlage {ids} {singular}", f"Die Anlagen {ids} {plural}")


def _in_modes(modes: Sequence[UsedMode]) -> str:
    names = joined(f"„{used.mode.id}“ ({used.names[0]})" for used in modes)
    return f"{by_number(modes, 'den Modus', 'die Modi')} {names}"


def _on_turbines(scope: Scope) -> Iterator[str]:
    planned, modes = scope.turbines("planned"), scope.modes("planned")
    if modes:
        subject = by_number(planned, "Die Windenergieanlage darf", "Die Windenergieanlagen dürfen")
        yield (
            f"{subject} tags (6 bis 22 Uhr) und nachts (22 bis 6 Uhr) nur so betrieben werden, wie es "
            f"{ref('permitted-modes')} angibt, oder leiser. Modus, Leistung und Drehzahl sind aufzuzeichnen "
            "und der Behörde auf Verlangen vorzulegen."
        )
    for words, off in (
        ("nachts", [turbine for turbine in planned if turbine.night_mode is None]),
        ("tags", [turbine for turbine in planned if turbine.day_mode is None]),
    ):
        if off:
            yield f"{_turbines(off, 'ist', 'sind')} {words} abzuschalten."
    if modes:
        yield f"Die Emission darf die Pegel {_LE_MAX} nach {ref('le-max')} nicht übersteigen."
        yield from _on_measurements(modes)
    if planned and (old := scope.turbines("dismantled")):
        new = by_number(
            planned, "die geplante Anlage in Betrieb geht", "die geplanten Anlagen in Betrieb gehen"
        )
        yield f"{_turbines(old, 'ist', 'sind')} dauerhaft stillzulegen, bevor {new}."


def _on_measurements(modes: Sequence[UsedMode]) -> Iterator[str]:
    yield (
        "Innerhalb von zwölf Monaten nach der Inbetriebnahme ist durch die Abnahmemessung einer nach § 29b "
        f"BImSchG bekannt gegebenen Stelle nachzuweisen, dass {_LE_MAX} eingehalten wird. Liegen einzelne "
        "Oktavpegel darüber, genügt der Nachweis, dass das gemessene Spektrum einschließlich der "
        f"Messunsicherheit an keinem Immissionsort einen höheren Pegel ergibt als {_LE_MAX}."
    )
    unmeasured = [
        u for u in modes if u.by_night and u.mode.basis == "manufacturer" and not u.mode.measurements
    ]
    if unmeasured:
        yield (
            f"Für {_in_modes(unmeasured)} liegen nur Angaben des Herstellers vor. Der Nachtbetrieb darin "
            "darf erst beginnen, wenn eine Typvermessung die angesetzten Werte bestätigt."
        )
    if tonal := [used for used in modes if used.mode.k_tn == AUDIBLE_TONE]:
        yield (
            f"Für {_in_modes(tonal)} ist durch eine Messung am Immissionsort nachzuweisen, dass die "
            "Tonhaltigkeit des Nahbereichs dort nicht hörbar ist."
        )
    if tonal := [used for used in modes if (used.mode.k_tn or 0) > AUDIBLE_TONE]:
        yield f"Für {_in_modes(tonal)} ist die Tonhaltigkeit vor der Inbetriebnahme zu beseitigen."
    yield "Die Geräusche dürfen an den Immissionsorten nicht ton- oder impulshaltiger sein als angesetzt."


def _on_sources(scope: Scope, result: Result) -> Iterator[str]:
    sources = scope.sources("planned")
    if not sources:
        return
    yield (
        "Die Schallleistungspegel, Innenpegel, Schalldämm-Maße, Einwirkzeiten und Fahrzeugzahlen der "
        "Prognose sind einzuhalten. Abweichungen setzen den Nachweis voraus, dass die Beurteilungspegel "
        "nicht steigen."
    )
    powers = {source.id: source.lwa for source in result.sources if source.kind == "source"}
    quiet_times: dict[Period, str] = {"night": "Nachts (22 bis 6 Uhr)", "sunday": "An Sonn- und Feiertagen"}
    for period, words in quiet_times.items():
        silent = [
            s.id for s in sources if powers[s.id][period] is None and powers[s.id]["weekday"] is not None
        ]
        if len(silent) == len(sources):
            yield f"{words} ruht der gewerbliche Betrieb."
        elif silent:
            subject = by_number(silent, "darf die Quelle", "dürfen die Quellen")
            yield f"{words} {subject} {joined(silent)} nicht betrieben werden."
    if peaks := [source for source in sources if source.lwa_max is not None]:
        levels = joined(f"{plain(source.lwa_max or 0)} dB(A) bei {source.id}" for source in peaks)
        yield f"Kurzzeitige Geräuschspitzen dürfen folgende Schallleistung nicht übersteigen: {levels}."


def _on_receivers(scope: Scope, result: Result, findings: Sequence[Finding]) -> Iterator[str]:
    project = scope.project
    if scope.settings.limit_basis == "rare_event":
        yield (
            "Der untersuchte Betrieb ist auf zehn Tage oder Nächte eines Kalenderjahres und auf höchstens "
            "zwei aufeinanderfolgende Wochenenden zu beschränken (Nr. 7.2 TA Lärm)."
        )
    if tolerated := [finding for finding in findings if finding.result.verdict == "tolerated"]:
        yield (
            "Es ist dauerhaft sicherzustellen, dass die Gesamtbelastung "
            f"{when_and_where(tolerated, project)} um nicht mehr als 1 dB über dem Richtwert liegt (Nr. "
            "3.2.1 Abs. 3 TA Lärm)."
        )
    if ids := [r.id for r in result.receivers if r.traffic and r.traffic.measures_required]:
        yield (
            "Die Geräusche des An- und Abfahrtverkehrs auf öffentlichen Straßen sind "
            f"{at_receivers(ids, project)} durch organisatorische Maßnahmen so weit wie möglich zu "
            "vermindern (Nr. 7.4 TA Lärm)."
        )
