"""`noiseapp backup`: the database and all uploads as one archive."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from noiseapp.cli.django_setup import django_ready
from noiseapp.cli.output import whole_file
from noiseapp.operations.backup import write_backup


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("archive", type=Path, metavar="ARCHIV", help="die ZIP-Datei, die entsteht")


def run(arguments: Namespace) -> int:
    with django_ready(), whole_file(arguments.archive) as draft:
        content = write_backup(draft)
    print(f"{content.rows} Datensätze und {content.files} Dateien in {arguments.archive} gesichert.")
    return 0
