"""Entry point. Each command is a module with `add_arguments` and `run`, imported only when it is called."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from calc.basics.errors import InputError
from calc.version import __version__
from noiseapp.cli.caches import settle_caches

BAD_INPUT = 2
COMMANDS = {
    "calc": "Beurteilungspegel berechnen",
    "report": "Gutachten als PDF, DOCX oder XLSX schreiben",
    "map": "Lärmkarte oder Isophonen schreiben",
    "import": "Tabellen, Geodaten oder ein fremdes Gutachten einlesen",
    "check": "Ein Projekt prüfen",
    "optimize": "Die besten Nachtmodi wählen",
    "measures": "Schirmhöhe, Schallleistungen oder Zahl der Vorgänge auslegen",
    "schema": "JSON-Schema der Projektdatei oder des Ergebnisses ausgeben",
    "serve": "Die Webanwendung starten",
    "worker": "Aufträge aus Redis abarbeiten",
    "backup": "Datenbank und Dateien in ein Archiv sichern",
    "restore": "Eine Sicherung zurückspielen",
    "manage": "Einen Django-Verwaltungsbefehl ausführen",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")

    parser = argparse.ArgumentParser(prog="noiseapp", description="Schallimmissionsprognosen nach TA Lärm")
    parser.add_argument("--version", action="version", version=f"noiseapp {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="BEFEHL")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            settle_caches()
            module = import_module(f"noiseapp.cli.{name}_command")
            module.add_arguments(command)
    arguments = parser.parse_args(words)

    try:
        status: int = module.run(arguments)
        sys.stdout.flush()
    except InputError as error:
        # A command calls its input `file`, so that every message names it.
        prefix = f"{arguments.file}: " if getattr(arguments, "file", None) else ""
        print("\n".join(prefix + line for line in str(error).splitlines()), file=sys.stderr)
        return BAD_INPUT
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    return status
