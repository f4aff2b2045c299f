"""Results beside the loads: peaks, repowering, and the site's traffic on public roads."""

from collections.abc import Iterator

from calc.basics.german import PERIOD_NAMES
from calc.project import PERIODS
from reports.columns import level_column, term_column
from reports.document import Block, Cell, Column, Heading, Paragraph, Table
from reports.findings import at_receivers
from reports.gutachten.case import Case
from reports.gutachten.literature import cite
from reports.gutachten.wording import periods_in_short, yes_or_no
from reports.text import capitalised, ref


def peaks(case: Case) -> Iterator[Block]:
    if not case.sources("planned", "existing"):
        return
    yield Heading("Kurzzeitige Geräuschspitzen", 2)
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
    yield Paragraph(
        f"{rule} Jede Spitze ist am ungünstigsten Punkt ihrer Quelle berechnet, ohne Zeitkorrektur und ohne "
        f"meteorologische Korrektur. {ref('peaks')} nennt die jeweils lauteste. {peak_verdict(case)}"
    )
    rows: list[list[Cell]] = []
    for findings in case.by_receiver():
        for peak in dict.fromkeys(finding.result.peak for finding in findings if finding.result.peak):
            periods = periods_in_short(
                [finding.period for finding in findings if finding.result.peak == peak]
            )
            figures = [peak.lwa_max, peak.distance, peak.level, peak.limit]
            rows.append([findings[0].receiver.id, periods, peak.source, *figures, yes_or_no(peak.complies)])
    columns = [
        *(Column(title) for title in ("IO", "Zeitraum", "Quelle")),
        level_column("L_WA,max"),
        Column("Abstand", "m", 0),
        level_column("Spitzenpegel"),
        case.limit_column(title="Zulässig"),
        Column("Eingehalten"),
    ]
    yield Table(columns, rows, "Kurzzeitige Geräuschspitzen", key="peaks")


def peak_verdict(case: Case) -> str:
    if failing := [finding for finding in case.findings if finding.peak_fails]:
        roles = {finding.result.peak.role for finding in failing if finding.result.peak}
        cause = " Die lauteste Spitze stammt dort von der Vorbelastung." * (roles == {"existing"})
        return f"Der zulässige Spitzenpegel wird {case.where(failing)} überschritten.{cause}"
    return "Die zulässigen Spitzenpegel werden eingehalten."


def repowering(case: Case) -> Iterator[Block]:
    compared = [finding for finding in case.findings if finding.result.repowering]
    if not compared:
        return
    yield Heading("Vergleich für das Repowering", 2)
    better = [f for f in compared if f.result.repowering and f.result.repowering.improves]
    worse = [finding for finding in compared if finding not in better]
    outcome = [f"Der Beitrag sinkt {case.where(better)}."] * bool(better)
    outcome += [
        f"{capitalised(case.where(worse))} sinkt er nicht."
        if better
        else "Der Beitrag sinkt an keinem Immissionsort."
    ] * bool(worse)
    yield Paragraph(
        f"Nach § 16b Abs. 3 BImSchG {cite('BImSchG')} darf die Genehmigung für ein Repowering nicht allein "
        "deshalb versagt werden, weil ein Immissionsrichtwert nicht eingehalten wird, wenn der Beitrag der "
        "neuen Anlagen niedriger ist als der der ersetzten und sie dem Stand der Technik entsprechen. "
        f"{ref('repowering')} vergleicht die ungerundeten Beiträge. {' '.join(outcome)}"
    )
    periods = [period for period in PERIODS if any(finding.period == period for finding in compared)]
    columns = [Column("IO")]
    for group in (PERIOD_NAMES[period] for period in periods):
        columns += [
            level_column("Rückbau", group, 2),
            level_column("Planung", group, 2),
            term_column("Änderung", group, 2, True),
        ]
    rows: list[list[Cell]] = []
    for findings in case.by_receiver():
        rows.append([findings[0].receiver.id])
        for pair in (finding.result.repowering for finding in findings if finding.result.repowering):
            rows[-1] += [
                pair.dismantled,
                pair.planned,
                None if pair.planned is None else pair.planned - pair.dismantled,
            ]
    yield Table(columns, rows, "Beiträge vor und nach dem Repowering", key="repowering")


def traffic(case: Case) -> Iterator[Block]:
    if not case.project.public_roads:
        return
    from calc.assessment.traffic import (
        METHOD_NOTE,  # It loads the ray tracer, which a wind farm does not need.
    )

    yield Heading("Verkehr auf öffentlichen Straßen", 2)
    yield Paragraph(
        "Geräusche des An- und Abfahrtverkehrs auf öffentlichen Straßen sollen nach Nr. 7.4 TA Lärm bis "
        "500 m vom Betriebsgrundstück organisatorisch vermindert werden, wenn sie den Beurteilungspegel "
        "des Verkehrs um mindestens 3 dB erhöhen, sich nicht mit dem übrigen Verkehr vermischt haben und "
        f"der Immissionsgrenzwert der 16. BImSchV {cite('16. BImSchV')} erstmals oder weitergehend "
        "überschritten wird. In Gewerbe- und Industriegebieten gilt das nicht."
    )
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
    yield Paragraph(f"{ref('traffic')} zeigt die Prüfung. " * bool(rows) + traffic_verdict(case))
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
    if ids := [r.id for r in case.result.receivers if r.traffic and r.traffic.measures_required]:
        return (
            f"Der Anlagenverkehr auf öffentlichen Straßen erfordert {at_receivers(ids, case.project)} "
            "organisatorische Maßnahmen nach Nr. 7.4 TA Lärm."
        )
    return "Der Anlagenverkehr auf öffentlichen Straßen erfordert keine Maßnahmen nach Nr. 7.4 TA Lärm."
