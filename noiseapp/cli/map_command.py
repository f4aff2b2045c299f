"""`noiseapp map`: a noise map as a raster, or its isophones or the impact area as GeoJSON."""

import argparse
import math
import sys
import time
from datetime import timedelta
from pathlib import Path

from calc.basics.errors import InputError
from calc.basics.levels import Progress
from calc.maps import compute_impact_areas, compute_map, formats
from calc.maps.grid import MAX_SPACING
from calc.project import LOADS, PERIODS
from calc.project_file import load_project
from noiseapp.cli.number_flags import flag_number, number_flag
from noiseapp.cli.output import protect_inputs, whole_file
from noiseapp.fileio.numbers import decimal_mark, readings


def _corner(text: str) -> str:
    """It stays text until the project's system tells what "412.000" means."""
    if not readings(text):
        raise argparse.ArgumentTypeError(f"„{text}“ ist keine Zahl")
    return text


def _bounds(corners: list[str] | None, crs: str | None) -> list[float] | None:
    plausible = (1e5, 1e8) if crs else (-1e5, 1e5)
    return [flag_number(text, plausible, decimal_mark(corners)) for text in corners] if corners else None


_LEAST_WATCHED_SECONDS = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", type=Path, metavar="PROJEKT", help="die Projektdatei")
    add("-o", "--output", type=Path, required=True, metavar="DATEI", help=".tif, .asc oder .geojson")
    add("--period", choices=PERIODS, default="night", help="Beurteilungszeitraum (Vorgabe: night)")
    add("--load", choices=LOADS, help="Vor-, Zusatz- oder Gesamtbelastung (Vorgabe: total)")
    add(
        "--spacing",
        type=number_flag((0, MAX_SPACING)),
        metavar="M",
        help="Rasterweite in Metern (Vorgabe: nach Größe der Karte)",
    )
    corners = ("XMIN", "YMIN", "XMAX", "YMAX")
    add("--bounds", type=_corner, nargs=4, metavar=corners, help="Ausschnitt in Projektkoordinaten")
    add("--rest-periods", action="store_true", help="mit Ruhezeitenzuschlag, wie in WA, WS, WR und KUR")
    add("--uncertainty", action="store_true", help="mit der fortgepflanzten Unsicherheit (propagated)")
    add(
        "--levels",
        type=number_flag((0, 200)),
        nargs="+",
        metavar="DB",
        help="die Isophonen (Vorgabe: alle 5 dB ab 25)",
    )
    add("--impact-area", action="store_true", help="den Einwirkungsbereich statt der Isophonen schreiben")
    add("--keep-crs", action="store_true", help="GeoJSON in Projektkoordinaten statt in WGS84 schreiben")


def run(arguments: argparse.Namespace) -> int:
    output: Path = arguments.output
    kind = output.suffix.lower().replace("tiff", "tif").removeprefix(".")
    _check_options(arguments, kind)
    project = load_project(arguments.file)
    place = {key: getattr(arguments, key) for key in ("period", "spacing")}
    place["bounds"] = _bounds(arguments.bounds, project.crs)
    place |= {"base_dir": arguments.file.parent, "progress": _progress_line()}
    protect_inputs(output, project, arguments.file.parent)
    options = {"rest_periods": arguments.rest_periods, "uncertainty": arguments.uncertainty}
    with whole_file(output) as draft, draft.open("wb") as file:
        if arguments.impact_area:
            areas = compute_impact_areas(project, **place)
            features, notes = formats.impact_features(areas), areas[0].notes
        else:
            noise = compute_map(project, load=arguments.load or "total", **options, **place)
            features = formats.isophone_features(noise, arguments.levels) if kind == "geojson" else []
            notes = noise.notes
        if kind == "geojson":
            file.write(formats.geojson(features, project.crs, keep_crs=arguments.keep_crs).encode())
        else:
            formats.RASTER_WRITERS[kind](noise, file)
    if kind == "asc" and project.crs:
        with whole_file(output.with_suffix(".prj")) as draft:
            draft.write_text(formats.projection_file(project.crs), "utf-8")
    for note in notes:
        print(f"Hinweis: {note}", file=sys.stderr)
    return 0


def _check_options(arguments: argparse.Namespace, kind: str) -> None:
    if kind not in (*formats.RASTER_WRITERS, "geojson"):
        raise InputError(f"Die Ausgabedatei {arguments.output} muss auf .tif, .asc oder .geojson enden.")
    if kind != "geojson" and (arguments.impact_area or arguments.levels):
        raise InputError("--impact-area und --levels brauchen eine Ausgabedatei mit der Endung .geojson.")
    other_load = arguments.load not in (None, "additional")
    if arguments.impact_area and (
        other_load or arguments.levels or arguments.rest_periods or arguments.uncertainty
    ):
        raise InputError(
            "Der Einwirkungsbereich (--impact-area) folgt aus der Zusatzbelastung und den Richtwerten. "
            "--load, --levels, --rest-periods und --uncertainty passen nicht dazu."
        )


def _progress_line() -> Progress | None:
    if not sys.stderr.isatty():
        return None

    first: tuple[float, float] | None = None

    def show(done: float) -> None:
        nonlocal first
        first = first or (time.monotonic(), done)
        watched, line = time.monotonic() - first[0], f"Lärmkarte: {done * 100:3.0f} %"
        if watched > _LEAST_WATCHED_SECONDS and done > first[1]:
            line += f", noch etwa {timedelta(seconds=math.ceil(watched * (1 - done) / (done - first[1])))}"
        print(f"{line if done < 1 else '':50}", end="\r", file=sys.stderr, flush=True)

    return show
