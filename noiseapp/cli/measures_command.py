"""`noiseapp measures`: the least wall, the highest sound powers or the most events that comply."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from calc.planning.measures.questions import propose, read_question
from calc.project_file import load_project, project_json
from noiseapp.cli.number_flags import number_flag
from noiseapp.cli.output import protect_inputs, whole_file

NOT_FOUND = 1


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="PROJEKT", help="die Projektdatei")
    parser.add_argument("-o", "--output", type=Path, metavar="PROJEKT", help="das Projekt mit der Maßnahme")
    asked = parser.add_mutually_exclusive_group(required=True)
    asked.add_argument("--wall", metavar="SCHIRM", help="seine geringste Höhe, je Abschnitt")
    asked.add_argument("--power", nargs="+", metavar="QUELLE", help="ihre höchsten Schallleistungen")
    asked.add_argument("--events", nargs="+", metavar="QUELLE", help="ihre meisten Vorgänge oder Fahrten")
    for flag, metavar, default, meaning in (
        ("--most-height", "METER", 8, "des Schirms; Vorgabe: 8"),
        ("--segment-length", "METER", None, "teilt längere Abschnitte des Schirms"),
        ("--reserve", "DB", 0, "Abstand zur Grenze; Vorgabe: 0"),
    ):
        parser.add_argument(
            flag, type=number_flag((-200, 999)), default=default, metavar=metavar, help=meaning
        )
    parser.add_argument("--json", action="store_true", help="den Vorschlag als JSON ausgeben")


def run(arguments: Namespace) -> int:
    project, base_dir = load_project(arguments.file), arguments.file.parent
    if arguments.output:
        protect_inputs(arguments.output, project, base_dir)
    proposal = propose(project, read_question(_asked(arguments) | {"reserve": arguments.reserve}), base_dir)
    if proposal.found and arguments.output:
        with whole_file(arguments.output) as draft:
            draft.write_text(project_json(proposal.applied_to(project)), encoding="utf-8")
    if arguments.json:
        print(proposal.model_dump_json())
    else:
        print(
            proposal.message, *proposal.details, sep="\n", file=sys.stdout if proposal.found else sys.stderr
        )
    return 0 if proposal.found else NOT_FOUND


def _asked(arguments: Namespace) -> dict[str, Any]:
    if arguments.wall is not None:
        sizes = {"most_height": arguments.most_height, "segment_length": arguments.segment_length}
        return {"kind": "wall", "barrier": arguments.wall, **sizes}
    return {"kind": "power" if arguments.power else "events", "sources": arguments.power or arguments.events}
