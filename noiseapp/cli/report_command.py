"""`noiseapp report`: the Gutachten, or its appendices, as PDF, DOCX or XLSX."""

import sys
from argparse import ArgumentParser, Namespace
from pathlib import Path

from calc.assessment.judgement import judge
from calc.engine import calculate
from calc.project_file import load_project
from noiseapp.cli.outcome import outcome_lines
from noiseapp.cli.output import protect_inputs, whole_file
from reports.gutachten.fields import missing_fields
from reports.gutachten.parts import PARTS
from reports.gutachten.writing import check_request, write_report
from reports.replaced import replaced_characters


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="PROJEKT", help="die Projektdatei")
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="DATEI", help="endet auf .pdf, .docx oder .xlsx"
    )
    choices = "; ".join(f"{key}: {label}" for key, label in PARTS.items())
    parser.add_argument("--part", default="all", metavar="TEIL", help=choices)


def run(arguments: Namespace) -> int:
    project, base_dir = load_project(arguments.file), arguments.file.parent
    check_request(project, arguments.output, arguments.part)
    protect_inputs(arguments.output, project, base_dir)
    result = calculate(project, base_dir)
    judgement = judge(project, result)
    with whole_file(arguments.output) as draft:
        write_report(project, result, draft, base_dir=base_dir, part=arguments.part)
    for line in outcome_lines(judgement) if judgement.outcome != "no_objection" else ():
        print(line, file=sys.stderr)
    if missing := missing_fields(project):
        print(f"Hinweis: Als ENTWURF gekennzeichnet. Noch offen: {'; '.join(missing)}", file=sys.stderr)
    if arguments.output.suffix.lower() != ".xlsx":
        for replaced in replaced_characters(project):
            print(f"Hinweis: {replaced}", file=sys.stderr)
    return 0
