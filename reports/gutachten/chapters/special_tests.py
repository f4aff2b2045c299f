"""Results beside the loads: peaks, and the site's traffic on public roads."""

import math
from collections.abc import Iterator

from calc.assessment.rounding import decimals_that_round
from calc.emission.rated import PERIOD_HOURS
from calc.emission.times import operation
from calc.project import PERIODS, Period
from calc.project.emissions import GarageEmission, LorryEmission, ParkingEmission, RoadEmission
from reports.columns import level_column, term_column
from reports.document import Block, Cell, Column, Heading, Paragraph, Table
from reports.findings import at_receivers
from reports.gutachten.case import Case
from reports.gutachten.chapters.repowering import repowering
from reports.gutachten.literature import cite
from reports.gutachten.wording import periods_in_short, yes_or_no
from reports.text import counted, joined, ref

__all__ = ["has_site_traffic", "peak_verdict", "peaks", "repowering", "traffic", "traffic_verdict"]


def peaks(case: Case) -> Iterator[Block]:
    yield Heading("Kurzzeitige Geräuschspitzen", 2)
    if not case.sources("planned", "existing"):
        yield Paragraph(
            "Windenergieanlagen strahlen im bestimmungsgemäßen Betrieb ein gleichmäßiges Geräusch ab. "
            "Spitzen, "
            "die den Richtwert nachts um mehr als 20 dB übersteigen (Nr. 6.1 TA Lärm), sind von ihnen "
            "nicht zu "
            "erwarten und nicht berechnet."
        )
        return
    rule = "tags um höchstens 30 dB und nachts um höchstens 20 dB übersteigen (Nr. 6.1 TA Lärm)"
    if case.settings.limit_basis == "rare_event":
        rule = (
            "für seltene Ereignisse in Gewerbegebieten tags um höchstens 25 dB und nachts um höchstens 15 dB "
            "übersteigen, in den schutzbedürftigeren Gebieten um 20 dB und 10 dB (Nr. 6.3 TA Lärm)"
        )
    rule = f"Einzelne kurzzeitige Geräuschspitzen dürfen die Immissionsrichtwerte {rule}."
    if not any(finding.result.peak for finding in case.findings):
        yield Paragraph(
            f"{rule} Für keine Quelle in Betrieb ist ein Spitzenpegel angesetzt; das Kriterium ist deshalb "
            "nicht geprüft."
        )
        return
    has_two = any(len(finding.result.peaks) > 1 for finding in case.findings)
    beside = " und, wo diese zur Vorbelastung gehört, auch die lauteste des Vorhabens" if has_two else ""
    yield Paragraph(
        f"{rule} Jede Spitze ist am ungünstigsten Punkt ihrer Quelle berechnet, ohne Zeitkorrektur und ohne "
        f"meteorologische Korrektur. {ref('peaks')} nennt die jeweils lauteste{beside}. {peak_verdict(case)}"
    )
    rows: list[list[Cell]] = []
    for findings in case.by_receiver():
        for peak in dict.fromkeys(peak for finding in findings for peak in finding.result.peaks):
            periods = periods_in_short(
                [finding.period for finding in findings if peak in finding.result.peaks]
            )
            source = peak.source + (" (Vorbelastung)" if peak.role == "existing" else "")
            figures = [peak.lwa_max, peak.distance, peak.level, peak.rated, peak.limit]
            rows.append([findings[0].receiver.id, periods, source, *figures, yes_or_no(peak.complies)])
    shown = [peak.level for finding in case.findings for peak in finding.result.peaks]
    columns = [
        *(Column(title) for title in ("IO", "Zeitraum", "Quelle")),
        level_column("L_WA,max"),
        Column("Abstand", "m", 0),
        level_column(
            "Spitzenpegel",
            decimals=max(decimals_that_round(level, case.settings.rounding) for level in shown),
        ),
        level_column("gerundet", decimals=0),
        case.limit_column(title="Zulässig"),
        Column("Eingehalten"),
    ]
    yield Table(columns, rows, "Kurzzeitige Geräuschspitzen", key="peaks")


def peak_verdict(case: Case) -> str:
    sentences = []
    if own := [finding for finding in case.findings if finding.ruling.peak == "exceeds"]:
        sentences.append(f"Der zulässige Spitzenpegel wird {case.where(own)} überschritten.")
    if others := [finding for finding in case.findings if finding.ruling.peak == "existing"]:
        sentences.append(
            f"Der zulässige Spitzenpegel wird {case.where(others)} überschritten. Die lauteste Spitze "
            "stammt dort von der Vorbelastung. Dem Vorhaben ist sie nicht zuzurechnen."
        )
    if unexamined := [r.subject or "" for r in case.judgement.reservations if r.code == "peak-missing"]:
        if not sentences:
            sentences.append("Die angesetzten Geräuschspitzen bleiben innerhalb der zulässigen Werte.")
        sentences.append(f"Nicht untersucht sind die Spitzen von {joined(unexamined)}.")
    return " ".join(sentences) or "Die zulässigen Spitzenpegel werden eingehalten."


def traffic(case: Case) -> Iterator[Block]:
    yield Heading("Verkehr auf öffentlichen Straßen", 2)
    if case.project.public_roads or case.sources("planned"):
        yield from _traffic(case)
    elif case.turbines("planned"):
        yield Paragraph(
            "Im Betrieb werden Windenergieanlagen nur zur Wartung angefahren. Dieser Verkehr gibt keinen "
            "Anlass "
            "zu Maßnahmen nach Nr. 7.4 TA Lärm und ist nicht berechnet."
        )
    else:
        yield Paragraph(
            "Ohne Vorhaben entsteht kein zusätzlicher Verkehr; Nr. 7.4 TA Lärm ist nicht geprüft."
        )
    if case.sources("planned"):
        yield from case.text("traffic")


def _vehicles(case: Case, period: Period) -> tuple[float, float]:
    """Movements on the car parks, and trips on the busiest lorry route, since routes share their lorries."""
    cars, lorries = 0.0, 0.0
    for source in case.sources("planned"):
        emission = source.emission(period)
        if emission is None:
            continue
        amount = operation(emission, period).amount
        if isinstance(emission, ParkingEmission | GarageEmission):
            is_mean = getattr(emission, "daily_mean", False) and amount and period != "night"
            cars += emission.units * emission.movements * (PERIOD_HOURS[period] if is_mean else amount)
        elif isinstance(emission, LorryEmission):
            lorries = max(lorries, amount)
        elif isinstance(emission, RoadEmission):
            cars = max(cars, emission.cars * amount)
            lorries = max(lorries, (emission.lorries + emission.articulated) * amount)
    return cars, lorries


def has_site_traffic(case: Case) -> bool:
    return any(any(_vehicles(case, period)) for period in PERIODS)


def _without_roads(case: Case) -> Iterator[Block]:
    if not has_site_traffic(case):
        yield Paragraph(
            "Das Rechenmodell enthält keinen Parkplatz und keinen Fahrweg. Ein An- und Abfahrtverkehr ist "
            "nicht "
            "angesetzt und deshalb nicht berechnet."
        )
        return
    sentences = []
    times: dict[Period, str] = {"weekday": "An einem Werktag", "night": "In der lautesten Nachtstunde"}
    for period, time in times.items():
        counts = zip(_vehicles(case, period), ("Fahrzeugbewegung", "Lkw-Fahrt"), strict=True)
        listed = joined(
            counted(math.ceil(round(n, 6)), what, f"{what}en", one="einer") for n, what in counts if n
        )
        sentences.append(f"{time} rechnet die Prognose mit {listed or 'keinem Verkehr'}.")
    yield Paragraph(
        f"{' '.join(sentences)} Die Erhöhung wird aufgerundet; 3 dB sind deshalb erreicht, wenn der "
        "Anlagenverkehr etwa 60 % der Schallenergie des übrigen Verkehrs hinzufügt. Wo die Straße deutlich "
        f"stärker befahren ist, entfallen Maßnahmen. {traffic_verdict(case)}"
    )


def _traffic(case: Case) -> Iterator[Block]:
    yield Paragraph(
        "Geräusche des An- und Abfahrtverkehrs auf öffentlichen Straßen sollen nach Nr. 7.4 TA Lärm bis "
        "500 m vom Betriebsgrundstück organisatorisch vermindert werden, wenn sie den Beurteilungspegel "
        "des Verkehrs um mindestens 3 dB erhöhen, sich nicht mit dem übrigen Verkehr vermischt haben und "
        f"der Immissionsgrenzwert der 16. BImSchV {cite('16. BImSchV')} erstmals oder weitergehend "
        "überschritten wird. In Gewerbe- und Industriegebieten gilt das nicht."
    )
    if not case.project.public_roads:
        yield from _without_roads(case)
        return
    # Late, because the module loads shapely, which a wind farm does not need.
    from calc.assessment.traffic import METHOD_NOTE

    yield Paragraph(METHOD_NOTE.replace("RLS-19", f"RLS-19 {cite('RLS-19')}", 1))
    rows: list[list[Cell]] = [
        [
            *(receiver.id, name, part.other, part.site, part.rated, part.limit, part.increase),
            *map(yes_or_no, (not part.unmixed, part.measures_required)),
        ]
        for receiver in case.result.receivers
        if receiver.traffic
        for name, part in (("Tag", receiver.traffic.day), ("Nacht", receiver.traffic.night))
        if part
    ]
    yield Paragraph((f"{ref('traffic')} zeigt die Prüfung. " if rows else "") + traffic_verdict(case))
    columns = [
        Column("IO"),
        Column("Zeitraum"),
        *(level_column(title) for title in ("Übriger Verkehr", "Anlagenverkehr")),
        *(level_column(title, decimals=0) for title in ("Gesamt", "Grenzwert")),
        term_column("Erhöhung"),
        Column("Vermischt"),
        Column("Maßnahmen"),
    ]
    if rows:
        yield Table(columns, rows, "Verkehr auf öffentlichen Straßen nach Nr. 7.4 TA Lärm", key="traffic")


def traffic_verdict(case: Case) -> str:
    if not case.project.public_roads:
        return "Der Anlagenverkehr auf öffentlichen Straßen (Nr. 7.4 TA Lärm) ist nicht rechnerisch geprüft."
    if ids := [r.id for r in case.result.receivers if r.traffic and r.traffic.measures_required]:
        return (
            f"Der Anlagenverkehr auf öffentlichen Straßen erfordert {at_receivers(ids, case.project)} "
            "organisatorische Maßnahmen nach Nr. 7.4 TA Lärm."
        )
    return "Der Anlagenverkehr auf öffentlichen Straßen erfordert keine Maßnahmen nach Nr. 7.4 TA Lärm."
