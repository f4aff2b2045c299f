"""`noiseapp import`: a file's rows as JSON on standard output, and what was assumed on standard error."""

import argparse
import io
import json
import sys
import zipfile
from collections.abc import Collection, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from calc.basics.errors import InputError
from calc.basics.german import AREA_NAMES, PERMIT_LEVEL_NAMES, ROLE_NAMES
from calc.geometry.transform import system_name
from calc.project_file import project_json
from noiseapp.cli.main import BAD_INPUT
from noiseapp.cli.number_flags import number_flag
from noiseapp.fileio.files import preview
from noiseapp.fileio.gis import SHAPEFILE_PARTS
from noiseapp.fileio.limits import MAX_FILE_BYTES
from noiseapp.fileio.reading import KIND_NAMES, ROOF_NAMES, STOREY_HEIGHT, Options, Reading
from noiseapp.fileio.text import quoted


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
    add(
        "--near",
        nargs=2,
        type=number_flag(),
        metavar=("X", "Y"),
        help="Mitte des Umkreises, im System von --crs",
    )
    add("--radius", type=number_flag((10, 1e6)), metavar="M", help="nur Objekte in diesem Umkreis um --near")
    add("--unread", action="append", default=[], metavar="BUCHSTABE", help="diese Spalte nicht lesen")
    for name, codes, word, what in (
        ("--role", ROLE_NAMES, "ROLLE", "Rolle der Anlagen, wo die Datei keine oder eine unbekannte nennt"),
        ("--area", AREA_NAMES, "GEBIET", "Gebiet der Immissionsorte, wo die Datei keines nennt"),
    ):
        add(
            name,
            action="append",
            default=[],
            type=partial(_answer, codes),
            metavar=f"[TEXT=]{word}",
            help=f"{what}; mit TEXT= für diese Angabe der Datei. Möglich: {', '.join(codes)}",
        )
    add("--permit-level", choices=list(PERMIT_LEVEL_NAMES), help="was die Pegel bestehender Anlagen sind")
    add("--level-pairs", action="store_true", help="von zwei Pegeln in einer Zelle gilt der höhere am Tag")
    add("--layer", action="append", default=[], metavar="NAME", help="nur diese Ebenen als Gebäude lesen")
    add("--storey-height", type=_length, default=STOREY_HEIGHT, metavar="M", help="Höhe eines Geschosses")
    add("--height", type=_length, metavar="M", help="Höhe der Gebäude, wo die Datei keine nennt")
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
    reading = preview(content, arguments.kind, _options(arguments))
    remarks = "".join(f"{line}\n" for line in _remarks(reading))
    if reading.problems:
        for line in str(InputError(reading.problems)).splitlines():
            print(f"{arguments.file}: {line}", file=sys.stderr)
        print(remarks, end="", file=sys.stderr)
        return BAD_INPUT
    print(remarks, end="", file=sys.stderr)
    if arguments.crs is None and reading.crs is not None:
        print(f"Hinweis: Die Ausgabe steht in {system_name(reading.crs)}.", file=sys.stderr)
    lists = {reading.kind: reading.rows, "turbine_types": [each for each in reading.types if each["modes"]]}
    print(
        "{"
        + ", ".join(_listing(key, rows) for key, rows in lists.items() if rows or key == reading.kind)
        + "}"
    )
    return 0


def _listing(key: str, rows: list[dict[str, Any]]) -> str:
    lines = ",".join(f"\n  {json.dumps(row, ensure_ascii=False)}" for row in rows)
    return f'"{key}": [{lines}\n]'


def _remarks(reading: Reading) -> Iterator[str]:
    """As the preview orders them. Of a file that was read whole and as it stands, there is nothing to say."""
    lost, refused = set(reading.lost), {problem.message for problem in reading.problems}
    yield from (f"Übersprungen: {line}" for line in reading.lost if line not in refused)
    yield from (f"Achtung: {line}" for line in reading.doubts if line not in refused)
    yield from (f"Übersprungen: {line}" for line in reading.skipped if line not in lost)
    yield from (f"Hinweis: {line}" for line in reading.assumptions)
    if not (reading.problems or reading.skipped or reading.notes):
        return
    for word in reading.words.values():
        if word.topic != "layers" and word.chosen not in (None, word.text):
            yield (
                f"Zuordnung: {quoted(word.text) if word.text else 'Ohne Angabe'} ({word.count} ×) gilt als "
                f"{word.chosen}."
            )
        elif word.chosen is True:
            yield f"Gelesene Ebene: {quoted(word.text)} ({word.count} ×)."
    if read := [f"{c.letter} {quoted(c.heading)} als {c.key}" for c in reading.columns if c.key]:
        yield f"Gelesene Spalten: {', '.join(read)}."
    if not reading.problems:
        yield f"Bilanz: {reading.balance}."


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
    keys = [pair.partition("=")[0] for pair in arguments.column]
    if twice := next((key for key in keys if keys.count(key) > 1), None):
        raise InputError(
            f"--column nennt {quoted(twice)} zweimal. Jede Angabe kann nur aus einer Spalte kommen."
        )
    roles = dict(arguments.role)
    return Options(
        crs=arguments.crs,
        source_crs=arguments.from_crs,
        sheet=arguments.sheet,
        columns=dict(pair.split("=", 1) for pair in arguments.column),
        near=[tuple(arguments.near)] if arguments.near else (),
        radius=arguments.radius,
        unread=arguments.unread,
        role=roles.get(""),
        roles=roles,
        areas=dict(arguments.area),
        permit_level=arguments.permit_level,
        level_pairs=arguments.level_pairs,
        layers=dict.fromkeys(arguments.layer, True),
        only_named_layers=bool(arguments.layer),
        storey_height=arguments.storey_height,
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


def _answer(codes: Collection[str], text: str) -> tuple[str, str]:
    written, _, code = text.rpartition("=")
    if code not in codes:
        raise argparse.ArgumentTypeError(f"„{code}“ gibt es nicht. Möglich: {', '.join(codes)}.")
    return written, code


def _length(text: str) -> float:
    if not 0 < (value := number_flag((0, 400))(text)) <= 400:
        raise argparse.ArgumentTypeError("Möglich sind mehr als 0 und höchstens 400 m.")
    return value


def _code(text: str) -> str:
    return f"EPSG:{text}" if text.isdigit() else text.strip().upper()
