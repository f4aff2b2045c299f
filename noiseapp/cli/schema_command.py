"""`noiseapp schema`: the JSON Schema of the project file or the result."""

import json
from argparse import ArgumentParser, Namespace

from calc.project_file import project_schema
from calc.result import Result


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("document", nargs="?", choices=["project", "result"], default="project")


def run(arguments: Namespace) -> int:
    schema = project_schema() if arguments.document == "project" else Result.model_json_schema()
    print(json.dumps(schema, ensure_ascii=False, indent=1))
    return 0
