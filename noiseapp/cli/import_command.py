"""`noiseapp import`: a file's rows as JSON on standard output, and what was assumed on standard error."""

import argparse
import io
import json
import sys
import zipfile
from pathlib import Path

from calc.basics.errors import InputError
from calc.basics.german import AREA_NAMES, ROLE_NAMES
from calc.geometry.transform import system_name
from calc.project_file import project_json
from noiseapp.fileio.files import read_objects
from noiseapp.fileio.gis import SHAPEFILE_PARTS
from noiseapp.fileio.limits import MAX_FILE_BYTES
from noiseapp.fileio.numbers import parse_number
from noiseapp.fileio.reading import KIND_NAMES, ROOF_NAMES, Options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="DATEI")
    add("--as", dest="kind", required=True, choices=[*KIND_NAMES, "printout"], help="was die Datei enthält")
    add(
        "--crs",
        type=_code,
        metavar="EPSG:…",
        help="Koordinatensystem der Ausgabe, und der Datei, wenn sie keines verrät",
    )
    add("--from-crs", type=_code, metavar="EPSG:…", help="Koordinatensystem der Datei")
    add("--sheet", metavar="NAME", help="Blatt, Ebene oder Datei im Archiv")
    add(
        "--column",
        action="append",
        default=[],
        metavar="SCHLÜSSEL=SPALTE",
        help="Spalte nach Überschrift oder Buchstabe zuordnen, etwa ground=Höhe; leer: nicht lesen",
    )
    add("--near", nargs=2, type=_number, metavar=("X", "Y"), help="Mitte des Umkreises, im System von --crs")
    add("--radius", type=_number, metavar="M", help="nur Objekte in diesem Umkreis um --near")
    add("--role", choices=list(ROLE_NAMES), help="Rolle der Anlagen, wo die Datei keine nennt")
    add("--area", choices=list(AREA_NAMES), help="Gebiet der Immissionsorte, wo die Datei keines nennt")
    add("--height", type=_number, metavar="M", help="Höhe der Gebäude, wo die Datei keine nennt")
    add(
        "--roof",
        choices=list(ROOF_NAMES),
        default="mean",
        help="Höhe geneigter Dächer: Mittel, First, Traufe",
    )
    add("--skip-canopies", action="store_true", help="Überdachungen auslassen")


def run(arguments: argparse.Namespace) -> int:
    content = _content(arguments.file)
    if arguments.kind == "printout":
        return _printout(content, arguments.crs)
    reading = read_objects(content, arguments.kind, _options(arguments))
    for line in reading.skipped:
        print(f"Übersprungen: {line}", file=sys.stderr)
    for line in reading.notes:
        print(f"Hinweis: {line}", file=sys.stderr)
    if arguments.crs is None and reading.crs is not None:
        print(f"Hinweis: Die Ausgabe steht in {system_name(reading.crs)}.", file=sys.stderr)
    rows = ",".join(f"\n  {json.dumps(row, ensure_ascii=False)}" for row in reading.rows)
    print(f'{{"{reading.kind}": [{rows}\n]}}')
    return 0


def _printout(content: bytes, crs: str | None) -> int:
    from noiseapp.fileio.printout import read_printout

    reading = read_printout(content)
    for message in reading.messages:
        print(message, file=sys.stderr)
    project = reading.project()
    if crs is not None and crs != project.crs:
        raise InputError(
            f"Ein Ausdruck behält sein Koordinatensystem ({project.crs or 'keines'}), damit er sich genau "
            "nachrechnen lässt. Bitte lassen Sie --crs weg."
        )
    print(project_json(project), end="")
    return 0


def _options(arguments: argparse.Namespace) -> Options:
    if arguments.radius is not None and not (arguments.near and arguments.crs):
        raise InputError("Zu --radius gehören --near und --crs.")
    if any("=" not in pair for pair in arguments.column):
        raise InputError("--column braucht die Form SCHLÜSSEL=SPALTE, etwa ground=Höhe.")
    return Options(
        crs=arguments.crs,
        source_crs=arguments.from_crs,
        sheet=arguments.sheet,
        columns=dict(pair.split("=", 1) for pair in arguments.column),
        near=[tuple(arguments.near)] if arguments.near else (),
        radius=arguments.radius,
        role=arguments.role,
        areas={"": arguments.area} if arguments.area else {},
        height=arguments.height,
        roof=arguments.roof,
        skip_canopies=arguments.skip_canopies,
    )


def _content(path: Path) -> bytes:
    if path.suffix.lower() != ".shp" or not path.is_file():
        return _bytes(path)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for part in path.parent.iterdir():
            if part.stem == path.stem and part.suffix.lower() in SHAPEFILE_PARTS:
                archive.writestr(part.name, _bytes(part))
    return packed.getvalue()


def _bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("Die Datei gibt es nicht.") from None
    except OSError as error:
        raise InputError(f"Die Datei lässt sich nicht lesen ({error.strerror}).") from None


def _code(text: str) -> str:
    return f"EPSG:{text}" if text.isdigit() else text.strip().upper()


def _number(text: str) -> float:
    try:
        return parse_number(text, usual_mark=".")
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
