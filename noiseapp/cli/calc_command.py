"""`noiseapp calc`: the assessment table, or the whole result as JSON."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from calc.basics.german import PERIOD_NAMES, VERDICT_NAMES, number, plain
from calc.engine import calculate, require_assessable
from calc.project import PERIODS, Period, Project
from calc.project_file import load_project
from calc.result import Result
from noiseapp.cli.output import text_table


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="PROJEKT", help="die Projektdatei")
    parser.add_argument("--json", action="store_true", help="das ganze Ergebnis mit allen Pfaden ausgeben")


def run(arguments: Namespace) -> int:
    project = load_project(arguments.file)
    if arguments.json:
        print(calculate(project, arguments.file.parent).model_dump_json())
        return 0
    require_assessable(project)
    result = calculate(project, arguments.file.parent, paths=False)
    print(f"{project.name}\nPegel in dB(A), Prüfsumme {result.checksum[:12]}")
    for period in PERIODS:
        print(f"\n{PERIOD_NAMES[period]}\n{_assessment(project, result, period)}")
    for remark in [*result.notes, *_remarks(result)]:
        print(f"\nHinweis: {remark}")
    return 0


def _assessment(project: Project, result: Result, period: Period) -> str:
    propagated = project.settings.uncertainty == "propagated"
    headings = ["Immissionsort", "Gebiet", "Richtwert", "Vorbel.", "Zusatzbel.", "Gesamtbel."]
    if propagated:
        headings.append("Unsicherheit")
    rows = [[*headings, "Beurteilungspegel", "Bewertung"]]
    for receiver, outcome in zip(project.receivers, result.receivers, strict=True):
        assessed = outcome.periods[period]
        levels = [assessed.existing, assessed.additional, assessed.total]
        if propagated:
            levels.append(assessed.uncertainty)
        rating = [number(assessed.rated, 0), VERDICT_NAMES[assessed.verdict]]
        rows.append([receiver.id, receiver.area, plain(assessed.limit), *map(number, levels), *rating])
    return text_table(rows, left={0, 1, len(rows[0]) - 1})


def _remarks(result: Result) -> Iterator[str]:
    for receiver in result.receivers:
        for period, assessed in receiver.periods.items():
            where = f"{receiver.id}, {PERIOD_NAMES[period]}"
            if assessed.other_rounding_verdict != assessed.verdict:
                other = VERDICT_NAMES[assessed.other_rounding_verdict]
                yield f"{where}: Mit der anderen Rundung lautete die Bewertung „{other}“."
            if assessed.peak is not None and not assessed.peak.complies:
                yield (
                    f"{where}: Der Spitzenpegel von {number(assessed.peak.level)} dB(A) aus "
                    f"„{assessed.peak.source}“ liegt über {plain(assessed.peak.limit)} dB(A)."
                )
            if assessed.verdict == "exceeds" and assessed.repowering and assessed.repowering.improves:
                yield f"{where}: Die geplanten Anlagen tragen weniger bei als die ersetzten (§ 16b BImSchG)."
        if receiver.traffic is not None and receiver.traffic.measures_required:
            yield f"{receiver.id}: Der Verkehr auf öffentlichen Straßen verlangt Maßnahmen (Nr. 7.4 TA Lärm)."
