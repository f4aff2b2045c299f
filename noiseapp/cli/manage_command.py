"""`noiseapp manage`: Django's commands, for an installation without manage.py."""

from argparse import REMAINDER, ArgumentParser, Namespace

from django.core.management import execute_from_command_line

from noiseapp.cli.django_setup import use_product_settings


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("words", nargs=REMAINDER, metavar="BEFEHL", help="etwa migrate oder changepassword")


def run(arguments: Namespace) -> int:
    use_product_settings()
    execute_from_command_line(["noiseapp manage", *arguments.words])
    return 0
