"""The three loads, the impact area, and the sources that matter most."""

from collections.abc import Iterator

from calc.assessment import IRRELEVANCE_MARGIN
from calc.assessment.permit import planned_transfers
from calc.basics.german import LOAD_NAMES, PERIOD_NAMES, number, plain
from calc.emission.turbines import emission_surcharge
from calc.project import PERIODS, ROLES_OF_LOAD, Load, Period
from reports.columns import level_column
from reports.conditions.turbine_tables import LE_MAX, comparison_tables
from reports.document import Block, Cell, Column, Figure, Heading, Paragraph, Table
from reports.figures.charts import ranking_chart
from reports.figures.layers import ROLE_COLOURS
from reports.figures.legend import Fill
from reports.findings import most_critical, when
from reports.gutachten.case import Case
from reports.gutachten.chapters import guide_values, special_tests
from reports.gutachten.chapters.repowering import repowering
from reports.gutachten.literature import cite
from reports.gutachten.wording import id_and_name, name_of
from reports.text import by_number, capitalised, joined, ref

_RANKED = 15
_BARS = {
    LOAD_NAMES["additional"]: Fill(ROLE_COLOURS["planned"], ROLE_COLOURS["planned"]),
    LOAD_NAMES["existing"]: Fill("#c9dcf3", ROLE_COLOURS["existing"]),
}


def chapter(case: Case) -> Iterator[Block]:
    yield Heading("Ergebnisse")
    included = ["den Zuschlag für Ruhezeiten, wo er gilt"]
    if any(emission_surcharge(used.mode, case.settings) for used in case.modes("planned", "existing")):
        included.insert(0, f"die Zuschläge für die Unsicherheit, die {ref('uncertainty')} nennt,")
    later = (
        f" Der Zuschlag für die Unsicherheit kommt in {ref('quality')} hinzu."
        if case.is_propagated and case.modes()
        else ""
    )
    yield Paragraph(
        f"Die folgenden Pegel enthalten {joined(included)}.{later} Die Beiträge der einzelnen Quellen "
        f"stehen in {ref('details')}."
    )
    for load in case.loads:
        yield from _load(case, load)
    if "additional" in case.loads:
        yield from _impact_area(case)
    yield from _ranking(case)
    yield from special_tests.peaks(case)
    yield from repowering(case)
    yield from special_tests.traffic(case)
    yield from guide_values.section(case)
    yield from _comparison_values(case)
    yield from case.text("results")


def _load(case: Case, load: Load) -> Iterator[Block]:
    name = LOAD_NAMES[load]
    yield Heading(case.load_name(load), 2)
    sentences = [f"{ref(f'{load}-load')} stellt die {name} dem {case.limit_name} gegenüber."]
    for periods in (PERIODS[:2], PERIODS[2:]):
        levels = [
            (level, f)
            for f in case.findings
            if f.period in periods and (level := f.result.load(load)) is not None
        ]
        time = when(periods)
        if not levels:
            sentences.append(f"{capitalised(time)} ist keine ihrer Quellen in Betrieb.")
            continue
        level, finding = max(levels, key=lambda entry: entry[0])
        sentences.append(
            f"{capitalised(time)} erreicht sie höchstens {number(level)} dB(A), und zwar am Immissionsort "
            f"{finding.receiver.id}."
        )
    yield Paragraph(" ".join(sentences))
    columns = [Column("IO"), Column("Bezeichnung")]
    for period in PERIODS:
        columns += [case.limit_column(PERIOD_NAMES[period]), level_column("Pegel", PERIOD_NAMES[period])]
    rows: list[list[Cell]] = [
        [
            fs[0].receiver.id,
            name_of(fs[0].receiver),
            *(v for f in fs for v in (f.result.limit, f.result.load(load))),
        ]
        for fs in case.by_receiver()
    ]
    yield Table(columns, rows, case.load_name(load), key=f"{load}-load")


def _impact_area(case: Case) -> Iterator[Block]:
    threshold = plain(case.settings.impact_threshold)
    yield Heading("Einwirkungsbereich", 2)
    rule = (
        "Zum Einwirkungsbereich gehören nach Nr. 2.2 TA Lärm die Flächen, auf denen der Beurteilungspegel "
        f"der Zusatzbelastung weniger als 10 dB unter dem {case.limit_name} liegt. Verglichen wird er mit "
        "allen Zuschlägen, auf eine Nachkommastelle gerundet."
    )
    if case.settings.impact_threshold != 10:
        rule += f" Abweichend davon ist hier ein Abstand von {threshold} dB angesetzt."
    if case.settings.impact_threshold > 10:
        rule += (
            f" Nach dem Bundesverwaltungsgericht {cite('BVerwG 7 C 4.24')} darf der Einwirkungsbereich "
            "nicht erweitert werden, auch nicht bei vielen Anlagen. Die weitere Abgrenzung dient deshalb "
            "nur der Information."
        )
    inside: dict[tuple[str, ...], list[Period]] = {}
    for period in PERIODS:
        inside.setdefault(
            tuple(f.receiver.id for f in case.in_period(period) if f.result.in_impact_area), []
        ).append(period)
    sentences = [
        f"{capitalised(when(periods))} {_who_is_inside(case, ids)}." for ids, periods in inside.items()
    ]
    running = [finding for finding in case.findings if finding.result.additional is not None]
    critical = max(running, key=lambda f: (f.result.upper("additional") or 0) - f.result.limit, default=None)
    if critical and case.maps:
        sentences.append(
            f"{ref('impact-map')} zeigt den Einwirkungsbereich für jeden vorkommenden {case.limit_name}."
        )
    if critical and case.maps and case.project.path_profiles and not case.turbines_use_octaves:
        sentences.append(
            "Die Karte kennt die einzeln vorgegebenen Höhen der Schallwege nicht; an ihren Grenzlinien "
            "sind deshalb die berechneten Pegel der Immissionsorte maßgeblich."
        )
    yield Paragraph(f"{rule} {' '.join(sentences)}")
    slight = [f for f in running if f.result.in_impact_area and f.result.additional_irrelevant]
    if case.has_exceptions and slight:
        yield Paragraph(
            "Innerhalb des Einwirkungsbereichs liegt die auf ganze Dezibel gerundete Zusatzbelastung "
            f"{case.where(slight)} mindestens {IRRELEVANCE_MARGIN} dB unter dem Immissionsrichtwert. Ihr "
            "Beitrag ist dort im Sinne von Nr. 3.2.1 Abs. 2 TA Lärm nicht relevant."
        )
    if critical and case.maps:
        caption = f"Einwirkungsbereich der Zusatzbelastung, {PERIOD_NAMES[critical.period]}"
        sketch, is_whole = case.maps.impact_map(critical.period, case.limit_symbol)
        caption += "" if is_whole else "; er reicht über die berechnete Fläche hinaus"
        yield Figure(
            sketch,
            caption,
            key="impact-map",
            description="Karte seiner Grenze. Welche Immissionsorte darin liegen, sagt der Text.",
        )
        if case.maps.notes:
            yield Paragraph(" ".join(case.maps.notes), small=True)


def _who_is_inside(case: Case, ids: tuple[str, ...]) -> str:
    if not ids:
        return "liegt kein Immissionsort darin"
    if len(ids) == len(case.project.receivers) > 1:
        return "liegen alle Immissionsorte darin"
    return f"{by_number(ids, 'liegt der Immissionsort', 'liegen die Immissionsorte')} {joined(ids)} darin"


def _ranking(case: Case) -> Iterator[Block]:
    critical = most_critical(case.findings)
    paths = case.paths(critical.receiver.id, critical.period, ROLES_OF_LOAD["total"]) if critical else []
    if critical is None or len(paths) < 2:
        return
    names = {emitter.id: id_and_name(emitter) for emitter in case.emitters()}
    bars = [
        (
            names[p.source],
            p.level + p.rest_surcharge,
            LOAD_NAMES["additional" if p.role == "planned" else "existing"],
        )
        for p in paths
    ]
    loudest = max(paths, key=lambda path: path.level + path.rest_surcharge).source
    kind = "Anlage" if case.emitted[loudest].kind == "turbine" else "Quelle"
    bars = sorted(bars, key=lambda bar: -bar[1])[:_RANKED]
    shown = (
        "die Beiträge aller Quellen"
        if len(bars) == len(paths)
        else f"die {_RANKED} höchsten der {len(paths)} Beiträge"
    )
    yield Heading("Rangfolge der Quellen", 2)
    opening = (
        f"Am ungünstigsten liegt die Gesamtbelastung im Vergleich zum {case.limit_name} {critical.place}."
    )
    yield Paragraph(
        f"{opening} Den größten Beitrag liefert dort die {kind} {bars[0][0]} mit {number(bars[0][1])} "
        f"dB(A). {ref('ranking')} zeigt {shown}."
    )
    caption = (
        f"Rangfolge der Quellen am Immissionsort {critical.receiver.id}, {PERIOD_NAMES[critical.period]}"
    )
    levels = "; ".join(f"{bar[0]} {number(bar[1])} dB(A)" for bar in bars)
    yield Figure(ranking_chart(bars, _BARS), caption, key="ranking", description=f"Balkendiagramm: {levels}.")


def _comparison_values(case: Case) -> Iterator[Block]:
    if case.is_zoning_plan or not (tables := list(comparison_tables(case, planned_transfers(case.result)))):
        return
    yield Heading("Vergleichswerte für die Abnahme", 2)
    yield Paragraph(
        f"{ref('comparison-values')} nennt den Teilpegel, den jede geplante Anlage erzeugt, wenn sie genau "
        f"{LE_MAX} abstrahlt. An diesen Werten wird eine Abnahmemessung geprüft, deren Spektrum in "
        "einzelnen Oktaven höher liegt."
    )
    yield from tables
