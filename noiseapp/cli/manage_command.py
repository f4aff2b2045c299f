"""`noiseapp manage`: Django's commands, for an installation without manage.py."""

from argparse import REMAINDER, ArgumentParser, Namespace
from contextlib import nullcontext

from django.core.management import execute_from_command_line

from noiseapp.cli.django_setup import django_ready, use_product_settings


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("words", nargs=REMAINDER, metavar="BEFEHL", help="etwa migrate oder changepassword")


def run(arguments: Namespace) -> int:
    use_product_settings()
    # Django would report a wrong setting with a traceback. Other settings than ours it must load itself.
    own_settings = any(word.startswith("--settings") for word in arguments.words)
    with nullcontext() if own_settings else django_ready():
        execute_from_command_line(["noiseapp manage", *arguments.words])
    return 0
