"""Isophonenkarte: each load by night, and by day where the day can decide."""

from collections.abc import Iterator

from calc.basics.german import PERIOD_NAMES, plain
from calc.project import Period
from reports.document import Block, Figure, Heading, Paragraph
from reports.gutachten.case import Case


def appendix(case: Case) -> Iterator[Block]:
    if case.maps is None:
        return
    sheets = [(load, period) for period in _periods(case) for load in case.loads if case.runs(load, period)]
    if not sheets:
        yield Paragraph("In keinem Zeitraum ist eine Quelle in Betrieb.")
    for index, (load, period) in enumerate(sheets):
        title = f"{case.load_name(load)}, {PERIOD_NAMES[period]}"
        yield Heading(title, 2, key=f"map: {title}", new_page=index > 0)
        yield Figure(
            case.maps.isophone_map(period, load),
            f"Isophonen: {title}",
            description="Karte mit Linien gleichen Pegels. Die Werte nennt das Hauptergebnis.",
        )
        yield Paragraph(" ".join([*case.maps.notes, *_remarks(case, period, case.maps.spacing)]), small=True)


def _periods(case: Case) -> list[Period]:
    """Turbines that run at night are decided by it."""
    if case.sources("planned") or not case.runs(case.loads[0], "night"):
        day: Period = "weekday" if case.runs("total", "weekday") else "sunday"
        return ["night", day]
    return ["night"]


def _remarks(case: Case, period: Period, spacing: float) -> Iterator[str]:
    yield (
        f"Flächen gleichen Pegels in Stufen von 5 dB, {plain(case.settings.map_height)} m über Grund, "
        "Rasterweite "
        f"{plain(spacing)} m."
    )
    if case.is_propagated:
        yield "Die fortgepflanzte Unsicherheit ist enthalten."
    if period != "night":
        yield "Der Zuschlag für Ruhezeiten ist nicht enthalten."
    if case.project.path_profiles and not case.turbines_use_octaves:
        yield (
            "Die einzeln vorgegebenen Höhen der Schallwege gelten nur für die Immissionsorte, nicht für "
            "die Karte."
        )
    yield "Maßgeblich sind die für die Immissionsorte berechneten Pegel."
