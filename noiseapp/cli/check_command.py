"""`noiseapp check`: what a reviewer would find in a project."""

import json
import textwrap
from argparse import ArgumentParser, Namespace
from pathlib import Path

from calc.checks import SEVERITY_NAMES, check_project
from calc.checks.summary import summary
from calc.project_file import load_project
from noiseapp.cli.outcome import answered_lines

FOUND_AN_ERROR = 1


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="PROJEKT", help="die Projektdatei")
    parser.add_argument("--json", action="store_true", help="die Befunde als JSON ausgeben")


def run(arguments: Namespace) -> int:
    report = check_project(load_project(arguments.file), arguments.file.parent)
    judgement = report.judgement
    assert judgement is not None
    if arguments.json:
        content = report.model_dump(include={"findings"}) | judgement.model_dump(mode="json")
        print(json.dumps(content, ensure_ascii=False, indent=2))
    else:
        for finding in report.findings:
            print(f"{SEVERITY_NAMES[finding.severity]}: {finding.title} [{finding.code}]")
            print(textwrap.indent(finding.message, "    "), end="\n\n")
        for line in answered_lines(judgement):
            print(line, end="\n\n")
        print("\n".join(summary(report)))
    return FOUND_AN_ERROR if report.count("error") else 0
