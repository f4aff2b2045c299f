"""Terrain that is read, but looks wrong, is named and earns no pass."""

import numpy as np
import pytest

from calc.assessment.judgement import judge
from calc.checks import check_project
from calc.engine import calculate
from calc.maps import compute_map
from calc.project_file import parse_project
from calc.terrain.geotiff import geotiff_bytes
from calc.terrain.loading import load_raster
from reports.document import texts_of
from reports.figures.noise_maps import NoiseMaps
from reports.figures.plans import Plan
from reports.gutachten.appendices import isophones
from reports.gutachten.case import Case
from tests.commercial import building
from tests.reports.cases import wording
from tests.support import ROOT
from tests.terrain_files import SOUTH, WEST, esri, geotiff, heights, plane, site_data, xyz, zipped

INPUT = ROOT / "tests" / "data" / "input"
ON_THE_PATH, ASIDE = np.s_[14:18, 18:22], np.s_[:3, :3]


@pytest.fixture
def on(tmp_path):
    def make(content, name="dgm", **more):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return parse_project(site_data(terrain={"file": name}, **more))

    return make


def marked(mark, where=ON_THE_PATH, values=None):
    values = heights() if values is None else values
    values[where] = mark
    return values


def finer(offset=0):
    x, y = np.meshgrid(WEST + 402.5 + 5 * np.arange(40), SOUTH + 497.5 - 5 * np.arange(40))
    return esri(plane(x, y) + offset, f"xllcorner {WEST + 400}\nyllcorner {SOUTH + 300}\ncellsize 5\n")


def southern(offset=0):
    header = f"xllcorner {WEST}\nyllcorner {SOUTH}\ncellsize 25\n"
    northern = esri(heights()[:16], header.replace(str(SOUTH), str(SOUTH + 400)))
    return zipped({"n.asc": northern, "s.asc": esri(heights()[16:] + offset, header)})


def steep(cell, count):
    return np.tile(50 + (np.arange(count) + 0.5) * cell, (32, 1))


FINE_AND_STEEP = esri(steep(1, 100), f"xllcorner {WEST}\nyllcorner {SOUTH + 100}\ncellsize 1\n")
FLAWED = {
    "16 Zellen genau die Höhe 0 m": esri(marked(0)),
    "Höhe -99,99 m": geotiff(marked(-99.99)),
    "Höhe 999 m": esri(marked(999)),
    "Höhe -88,8 m": esri(marked(-88.8)),
    "hat eine Zelle": esri(marked(0, np.s_[16, 20])),
    "800 Zellen": esri(marked(0, np.s_[:20])),
    "„a.asc“ und „b.tif“ überlappen sich und weichen dort um bis zu 20,0 m": zipped(
        {"a.asc": esri(), "b.tif": geotiff(heights() + 20)}
    ),
    "Gerechnet wird mit „fein.asc“": zipped({"grob.asc": esri(), "fein.asc": finer(3)}),
    "Stufe von 20,0 m": southern(20),
    "dem Namen nach ein Oberflächenmodell": zipped({"dom1_33_255.xyz": xyz()}),
}
SOUND = {
    "one tile": esri(),
    "a coast": esri(np.maximum(heights() - 70, 0)),
    "a polder": esri(np.round(heights() - 70)),
    "a lake": esri(np.maximum(heights(), 70)),
    "neighbours": southern(),
    "the same tile twice": zipped({"a.asc": esri(), "Domsühl.xyz": xyz()}),
    "a finer tile": zipped({"grob.asc": esri(), "fein.asc": finer(0.3)}),
    "a finer tile of steep land": zipped({"grob.asc": esri(steep(25, 40)), "fein.asc": FINE_AND_STEEP}),
    "declared gaps": esri(marked(-9999, ASIDE)),
}


@pytest.mark.parametrize("cause", FLAWED)
def test_a_flaw_at_the_site_is_a_reservation_and_survives_merging(on, tmp_path, cause):
    project = on(FLAWED[cause])
    merged = on(geotiff_bytes(load_raster(project, tmp_path)), "merged.tif")
    for each in (project, merged):
        judgement = judge(each, calculate(each, tmp_path, paths=False))
        assert judgement.outcome == "reserved"
        assert [entry.code for entry in judgement.reservations] == ["terrain-doubtful"]
        assert cause in judgement.reservations[0].message


@pytest.mark.parametrize("name", SOUND)
def test_sound_terrain_comes_through_clean(on, tmp_path, name):
    project = on(SOUND[name])
    result = calculate(project, tmp_path, paths=False)
    assert (judge(project, result).outcome, result.notes) == ("no_objection", [])


def test_a_flaw_beside_the_site_is_only_named(on, tmp_path):
    project = on(esri(marked(0, ASIDE)))
    report = check_project(project, tmp_path)
    assert report.judgement.outcome == "no_objection"
    assert "terrain-doubtful" in [finding.code for finding in report.findings]
    assert "Kein Objekt und kein Schallweg" in report.result.notes[0]
    assert (
        "9 Zellen"
        in compute_map(project, tmp_path, spacing=50, bounds=(WEST, SOUTH, WEST + 1000, SOUTH + 800)).notes[0]
    )


def test_the_command_line_reads_one_download_and_names_the_other(cli):
    assert "Ergebnis: Anforderungen nicht erfüllt" in cli("calc", INPUT / "08-html-footer.json").out
    assert "„dom1.xyz“ und „dgm1.xyz“ überlappen sich" in cli("calc", INPUT / "11-dom-and-dgm.json").out


def test_a_map_says_how_much_of_it_lacks_terrain(on, tmp_path):
    corners = [(200, 200), (800, 200), (800, 600), (200, 600)]
    hall = building(footprint=[[WEST + x, SOUTH + y] for x, y in corners], height=40)
    project = on(esri(), buildings=[hall])

    def notes(width):
        return compute_map(
            project, tmp_path, spacing=100, bounds=(WEST, SOUTH, WEST + width, SOUTH + 800)
        ).notes

    assert notes(1000) == ()
    assert notes(4000)[0].startswith("75 % der Karte sind leer")


def test_the_report_names_the_flaw_and_the_empty_map(on, tmp_path):
    project = on(esri(marked(0)))
    result = calculate(project, tmp_path)
    plan = Plan(project, result)
    case = Case(project, result, tmp_path, plan, NoiseMaps(plan, tmp_path))
    assert "genau die Höhe 0 m" in wording(project, base_dir=tmp_path)
    assert "% der Karte sind leer" in " ".join(texts_of(list(isophones.appendix(case))))
