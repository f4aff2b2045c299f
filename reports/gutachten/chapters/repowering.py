"""The tests of § 16b BImSchG: the distance, and the contributions with and without surcharges."""

from collections.abc import Iterator

from calc.assessment.repowering import MONTHS, TOTAL_HEIGHTS, replaced_turbines, replacements
from calc.basics.german import PERIOD_NAMES
from calc.result import BeforeAndAfter
from reports.columns import level_column, term_column
from reports.document import Block, Cell, Column, Heading, Paragraph, Table
from reports.findings import Finding
from reports.gutachten.case import Case
from reports.gutachten.literature import cite
from reports.gutachten.wording import yes_or_no
from reports.text import by_number, capitalised, joined, ref


def repowering(case: Case) -> Iterator[Block]:
    if not case.site.derived(replacements):
        return
    yield Heading("Vergleich für das Repowering", 2)
    yield Paragraph(
        f"Nach § 16b Abs. 3 BImSchG {cite('BImSchG')} darf die Genehmigung für ein Repowering nicht deshalb "
        "versagt werden, weil ein Immissionsrichtwert nicht eingehalten wird, wenn der Beitrag der neuen "
        "Anlagen absolut niedriger ist als der der ersetzten und sie dem Stand der Technik entsprechen. "
        "Andere Quellen erfasst die Vorschrift nicht. Nach Abs. 2 muss die neue Anlage innerhalb von "
        f"{MONTHS} Monaten nach dem Rückbau errichtet werden und darf höchstens das {TOTAL_HEIGHTS}-Fache "
        f"ihrer Gesamthöhe von der alten entfernt sein. {ref('replacements')} prüft das für jede geplante "
        "Anlage an der nächsten zurückgebauten."
    )
    yield _distances(case)
    replaced = case.site.derived(replaced_turbines)
    if far := [turbine.id for turbine in case.turbines("dismantled") if turbine.id not in replaced]:
        subject = by_number(far, "Die Anlage {} steht", "Die Anlagen {} stehen").format(joined(far))
        yield Paragraph(
            f"{subject} von jeder geplanten weiter entfernt und {by_number(far, 'zählt', 'zählen')} im "
            "Vergleich nicht."
        )
    compared = [(f, f.result.repowering.comparisons) for f in case.findings if f.result.repowering]
    if replaced and compared:
        yield from _contributions(case, compared)


def _distances(case: Case) -> Table:
    columns = [Column("Geplant"), Column("Nächster Rückbau"), Column("Abstand", "m", 0)]
    columns += [Column("Gesamthöhe", "m", 1), Column("Höchstabstand", "m", 0), Column("Erfüllt")]
    rows: list[list[Cell]] = [
        [
            *(pair.planned.id, pair.nearest.id, pair.distance),
            *(None if pair.reach is None else pair.reach / TOTAL_HEIGHTS, pair.reach),
            "offen" if pair.reach is None else yes_or_no(not pair.is_too_far),
        ]
        for pair in case.site.derived(replacements)
    ]
    return Table(columns, rows, "Abstände nach § 16b Abs. 2 BImSchG", key="replacements")


def _contributions(case: Case, compared: list[tuple[Finding, list[BeforeAndAfter]]]) -> Iterator[Block]:
    by_count: dict[int, list[Finding]] = {2: [], 1: [], 0: []}
    for finding, pairs in compared:
        by_count[sum(pair.is_lower for pair in pairs)].append(finding)
    changes = {2: "in beiden Vergleichen", 1: "nur in einem der beiden Vergleiche", 0: "in keinem Vergleich"}
    sentences = [
        f"{capitalised(case.where(own))} sinkt der Beitrag {changes[n]}."
        for n, own in by_count.items()
        if own
    ]
    yield Paragraph(
        f"Zur Unsicherheit sagt das Gesetz nichts. {ref('repowering')} vergleicht die ungerundeten Beiträge "
        f"deshalb mit und ohne Zuschläge. {' '.join(sentences)}"
    )
    columns = [Column("IO"), Column("Zeitraum")]
    for group in ("Mit Zuschlägen", "Ohne Zuschläge"):
        columns += [level_column(title, group, 2) for title in ("Rückbau", "Planung")]
        columns.append(term_column("Änderung", group, 2, True))
    rows: list[list[Cell]] = [
        [
            finding.receiver.id,
            PERIOD_NAMES[finding.period],
            *(cell for pair in pairs for cell in _cells(pair)),
        ]
        for finding, pairs in compared
    ]
    note = (
        "Ohne Zuschläge: ohne jede Unsicherheit, auch ohne die in einem genehmigten Pegel angegebene, und "
        "beim Rückbau ohne Ton- und Impulszuschlag."
    )
    yield Table(columns, rows, "Beiträge vor und nach dem Repowering", key="repowering", note=note)


def _cells(pair: BeforeAndAfter) -> list[Cell]:
    change = None if pair.planned is None or pair.replaced is None else pair.planned - pair.replaced
    return [pair.replaced, pair.planned, change]
