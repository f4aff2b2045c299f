"""`noiseapp restore`: a backup into an empty installation."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from noiseapp.cli.django_setup import django_ready
from noiseapp.operations.backup import restore_backup


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="ARCHIV", help="eine Sicherung aus `noiseapp backup`")


def run(arguments: Namespace) -> int:
    with django_ready():
        content = restore_backup(arguments.file)
    print(f"{content.rows} Datensätze und {content.files} Dateien zurückgespielt.")
    return 0
