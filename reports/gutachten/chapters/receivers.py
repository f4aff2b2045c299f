"""The receivers, their areas and their limits."""

from collections.abc import Iterator

from calc.assessment import AREAS_WITH_REST_PERIODS, LIMITS_BY_BASIS, TA_LAERM_LIMITS, area_limit
from calc.assessment.limits import is_raised
from calc.basics.german import AREA_NAMES, LIMIT_KIND_NAMES, PERIOD_NAMES, number
from calc.emission.rated import PERIOD_HOURS, REST_HOURS, rest_surcharge
from calc.project import PERIODS, Area
from reports.columns import POSITION_COLUMNS, level_column
from reports.document import Block, Cell, Column, Heading, Paragraph, Table
from reports.findings import at_receivers
from reports.gutachten.case import Case
from reports.gutachten.front_matter import MISSING
from reports.gutachten.literature import cite
from reports.gutachten.wording import name_of
from reports.scope import DAY_AND_NIGHT
from reports.text import by_number, capitalised, counted, joined, ref


def chapter(case: Case) -> Iterator[Block]:
    count = len(case.project.receivers)
    yield Heading("Immissionsorte")
    yield Heading("Lage und Gebietseinstufung", 2)
    yield Paragraph(
        f"Untersucht {'wird' if count == 1 else 'werden'} "
        f"{counted(count, 'Immissionsort', 'Immissionsorte', one='ein')} (IO). {ref('receivers')} nennt "
        f"Lage, Gebiet und {case.limit_name}e."
    )
    yield from case.text("zoning")
    yield _receiver_table(case)
    yield from _reasons(case)
    yield from _building_land(case)
    yield from _own_limits(case)
    yield Paragraph(_reflections(case))
    yield from _limits(case)


def _receiver_table(case: Case) -> Table:
    columns = [
        *(Column(title) for title in ("IO", "Bezeichnung", "Gebiet")),
        *(case.limit_column(case.limit_name, PERIOD_NAMES[period]) for period in PERIODS),
        *POSITION_COLUMNS,
        Column("Höhe", "m", 1),
    ]
    rows: list[list[Cell]] = []
    for findings in case.by_receiver():
        receiver, place = findings[0].receiver, findings[-1].result.position
        limits = [finding.result.limit for finding in findings]
        rows.append(
            [
                receiver.id,
                name_of(receiver),
                receiver.area,
                *limits,
                place.x,
                place.y,
                case.ground(place.ground),
                receiver.height,
            ]
        )
    areas = dict.fromkeys(receiver.area for receiver in case.project.receivers)
    note = "; ".join(f"{area}: {AREA_NAMES[area]}" for area in areas) + ". Höhe: über dem Gelände."
    return Table(columns, rows, "Immissionsorte", key="receivers", note=note)


def _reasons(case: Case) -> Iterator[Block]:
    groups: dict[tuple[Area, str], list[str]] = {}
    has_text = bool(case.fields.texts.get("zoning", "").strip())
    for receiver in case.project.receivers:
        if reason := (receiver.area_reason or "").strip() or ("" if has_text else MISSING):
            groups.setdefault((receiver.area, reason), []).append(receiver.id)
    if groups:
        yield Paragraph(f"Worauf die Einstufung nach Nr. 6.6 TA Lärm beruht, zeigt {ref('zoning')}.")
        rows = [[", ".join(ids), AREA_NAMES[area], reason] for (area, reason), ids in groups.items()]
        yield Table(
            [Column("IO"), Column("Gebiet"), Column("Grundlage")], rows, "Gebietseinstufung", key="zoning"
        )


def _building_land(case: Case) -> Iterator[Block]:
    if ids := [receiver.id for receiver in case.project.receivers if receiver.polygon]:
        yield Paragraph(
            f"{joined(ids)} {by_number(ids, 'ist eine Baufläche', 'sind Bauflächen')}. Beurteilt wird in "
            "jedem Zeitraum der lauteste Punkt der Fläche (Nr. A.1.3 TA Lärm); Tabellen und Karten zeigen "
            "den der Nacht."
        )


def _own_limits(case: Case) -> Iterator[Block]:
    own = [findings for findings in case.by_receiver() if case.has_own_limit(findings[0].receiver)]
    if not own:
        return
    place = capitalised(at_receivers([findings[0].receiver.id for findings in own], case.project))
    yield Paragraph(
        " ".join(
            [
                f"{place} weichen die angesetzten Werte von denen des Gebiets ab ({ref('own-limits')}).",
                *_bases_of_own_limits(case),
            ]
        )
    )
    columns = [
        Column("IO"),
        Column("Gebiet"),
        *(case.limit_column(group, title) for group in ("Gebiet", "Angesetzt") for title in ("Tag", "Nacht")),
        Column("Art"),
        Column("Begründung"),
    ]
    rows: list[list[Cell]] = []
    for day, _, night in own:
        receiver = day.receiver
        usual = [area_limit(receiver.area, period, case.settings) for period in DAY_AND_NIGHT]
        reason = (receiver.limit_reason or "").strip() or MISSING
        rows.append(
            [
                receiver.id,
                receiver.area,
                *usual,
                day.result.limit,
                night.result.limit,
                LIMIT_KIND_NAMES.get(receiver.limit_kind or ""),
                reason,
            ]
        )
    yield Table(columns, rows, f"Abweichende {case.limit_name}e", key="own-limits")


def _bases_of_own_limits(case: Case) -> Iterator[str]:
    """Only what the receivers' kinds say. A limit without a kind is not ascribed to any clause."""
    kinds = {receiver.limit_kind for receiver in case.own_limits}
    if "gemengelage" in kinds:
        yield (
            "Wo gewerblich genutzte und zum Wohnen dienende Gebiete aneinandergrenzen (Gemengelage), lässt "
            "Nr. 6.7 TA Lärm einen Zwischenwert zu."
        )
    if "outer_edge" in kinds:
        yield (
            "Für Wohnhäuser am Rand zum Außenbereich wird ein Zwischenwert entsprechend Nr. 6.7 TA Lärm "
            "gebildet."
        )
    if kinds & {"gemengelage", "outer_edge"}:
        yield "Ein Zwischenwert soll nicht über den Werten für Mischgebiete liegen."
    if "development_plan" in kinds:
        yield "Ein Bebauungsplan kann nach § 9 Abs. 1 Nr. 23 BauGB eigene Werte festsetzen."
    unnamed = [receiver for receiver in case.own_limits if receiver.limit_kind is None]
    if any(is_raised(receiver, period, case.settings) for receiver in unnamed for period in DAY_AND_NIGHT):
        yield (
            "Wo keine Art genannt ist, ergibt sich nur aus der Begründung, ob der höhere Wert auf Nr. 6.7 "
            "TA Lärm beruht."
        )


def _reflections(case: Case) -> str:
    if not case.has_obstacles:
        return (
            "Das Rechenmodell enthält keine Gebäude; Reflexionen an Fassaden gehen deshalb nicht in die "
            "Pegel ein."
        )
    if not case.settings.reflection_order:
        return "Reflexionen an Gebäuden und Wänden gehen nicht in die Pegel ein."
    return (
        "Reflexionen an den Gebäuden und Wänden des Rechenmodells gehen in die Pegel ein. Liegt ein "
        "Immissionsort höchstens 0,5 m vor einer Fassade, so gilt er als Ort vor dem geöffneten Fenster, "
        "und diese Fassade reflektiert für ihn nicht."
    )


def _limits(case: Case) -> Iterator[Block]:
    basis = case.settings.limit_basis
    yield Heading(f"{case.limit_name}e und Beurteilungszeiten", 2)
    origin = {
        "ta_laerm": "nach Nr. 6.1 TA Lärm",
        "rare_event": "für seltene Ereignisse nach Nr. 6.3 TA Lärm",
        "din_18005": "für Gewerbelärm nach Beiblatt 1 zu DIN 18005",
    }[basis]
    sentences = [f"Außerhalb von Gebäuden gelten die {case.limit_name}e {origin} ({ref('limits')})."]
    if basis == "rare_event":
        sentences.append(
            "Selten ist ein Ereignis an höchstens zehn Tagen oder Nächten eines Kalenderjahres und an "
            "nicht mehr als zwei aufeinanderfolgenden Wochenenden (Nr. 7.2 TA Lärm)."
        )
    if not case.is_zoning_plan and any(receiver.area == "AB" for receiver in case.project.receivers):
        sentences.append("Wohnhäuser im Außenbereich werden wie solche in einem Mischgebiet behandelt.")
    yield Paragraph(" ".join(sentences))
    areas: dict[tuple[float, float], list[str]] = {}
    for area in TA_LAERM_LIMITS:
        if area != "AB" and area in LIMITS_BY_BASIS[basis]:
            areas.setdefault(LIMITS_BY_BASIS[basis][area], []).append(f"{AREA_NAMES[area]} ({area})")
    columns = [Column("Gebiet"), level_column("Tag", decimals=0), level_column("Nacht", decimals=0)]
    rows: list[list[Cell]] = [[", ".join(names), *limits] for limits, names in areas.items()]
    yield Table(columns, rows, f"{case.limit_name}e {origin}", key="limits")
    yield Paragraph(
        "Der Tag dauert von 6 bis 22 Uhr und wird über 16 Stunden gemittelt. In der Nacht, von 22 bis 6 "
        "Uhr, zählt die lauteste volle Stunde (Nr. 6.4 TA Lärm). „Sonntag“ steht im Folgenden für Sonn- "
        "und Feiertage."
    )
    yield Paragraph(_rest_periods(case))


def _rest_periods(case: Case) -> str:
    weekday, sunday = (number(rest_surcharge(REST_HOURS[p] / PERIOD_HOURS[p])) for p in PERIODS[:2])
    ids = [receiver.id for receiver in case.project.receivers if receiver.area in AREAS_WITH_REST_PERIODS]
    return (
        "In Wohn-, Kleinsiedlungs- und Kurgebieten sowie an Krankenhäusern und Pflegeanstalten zählen "
        "Geräusche in den Ruhezeiten um 6 dB höher "
        f"(Nr. 6.5 TA Lärm, ausgelegt nach {cite('LAI-Auslegung')}): werktags von 6 bis 7 und von 20 bis "
        "22 Uhr, sonntags von 6 bis 9, von 13 bis 15 und von 20 bis 22 Uhr. Ein gleichbleibendes Geräusch "
        f"wird dadurch werktags um {weekday} dB und sonntags um {sunday} dB höher beurteilt. "
        + (
            f"Der Zuschlag gilt {at_receivers(ids, case.project)}."
            if ids
            else "Kein Immissionsort liegt in einem solchen Gebiet."
        )
    )
