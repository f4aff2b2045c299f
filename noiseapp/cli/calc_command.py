"""`noiseapp calc`: the assessment table, or the whole result as JSON."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from pathlib import Path

from calc.assessment.grounds import remarks_on
from calc.assessment.judgement import Judgement, judge
from calc.basics.german import PERIOD_NAMES, number, plain
from calc.engine import calculate, require_assessable
from calc.project import PERIODS, Period, Project
from calc.project_file import load_project
from calc.result import Result
from noiseapp.cli.outcome import outcome_lines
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
    judgement = judge(project, result)
    print(f"{project.name}\nPegel in dB(A), Prüfsumme {result.checksum[:12]}")
    for period in PERIODS:
        print(f"\n{PERIOD_NAMES[period]}\n{_assessment(project, result, judgement, period)}")
    for remark in [*result.notes, *_remarks(result, judgement)]:
        print(f"\nHinweis: {remark}")
    for line in outcome_lines(judgement):
        print(f"\n{line}")
    return 0


def _assessment(project: Project, result: Result, judgement: Judgement, period: Period) -> str:
    propagated = project.settings.uncertainty == "propagated"
    loads = ["Vorbel.", "Zusatzbel.", "Gesamtbel.", *(["Unsicherheit"] if propagated else [])]
    rows = [["Immissionsort", "Gebiet", "Richtwert", *loads, "Beurteilungspegel", "Bewertung"]]
    for receiver, outcome in zip(project.receivers, result.receivers, strict=True):
        assessed, ruling = outcome.periods[period], judgement.rulings[receiver.id][period]
        levels = [
            number(assessed.existing),
            number(assessed.additional),
            number(assessed.total, ruling.decimals),
        ]
        if propagated:
            levels.append(number(assessed.uncertainty, ruling.decimals))
        rating = [number(assessed.rated, 0), ruling.label]
        rows.append([receiver.id, receiver.area, plain(assessed.limit), *levels, *rating])
    return text_table(rows, left={0, 1, len(rows[0]) - 1})


def _remarks(result: Result, judgement: Judgement) -> Iterator[str]:
    for receiver in result.receivers:
        for period, ruling in judgement.rulings[receiver.id].items():
            for remark in remarks_on(ruling):
                yield f"{receiver.id}, {PERIOD_NAMES[period]}: {remark}."
        if receiver.traffic is not None and receiver.traffic.measures_required:
            yield f"{receiver.id}: Der Verkehr auf öffentlichen Straßen verlangt Maßnahmen (Nr. 7.4 TA Lärm)."
