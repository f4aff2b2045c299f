"""The fast calculation against its oracle, the exact one."""

import copy
import hashlib

import numpy as np
import pytest

from benchmarks.town_projects import EAST, NORTH, box, place, town_height, write_terrain
from calc.basics.errors import InputError
from calc.basics.memory import Memory
from calc.engine import calculate
from calc.maps import Grid, compute_map
from calc.maps.cells import CellLevels, compute_layers
from calc.maps.quantity import Quantity
from calc.project_file import parse_project
from calc.propagation.fast.sources import FastSums
from calc.site import Site
from tests.calc.propagation.towns import among_turbines, both, small_town

BOUNDS = EAST - 150, NORTH - 150, EAST + 150, NORTH + 150
HALL = {
    "day": {"octaves": [70] * 8},
    "night": {"octaves": [70] * 8},
    "wall_insulation": 10,
    "roof_insulation": 15,
}


def with_everything(data):
    data["foliage"] = [{"id": "Wald", "polygon": place(box(-100, -90, -60, 90)), "height": 12}]
    data["sources"][0] |= {
        "d_omega": 3,
        "directivity": {"azimuth": 40, "gains": [[0, 3], [90, -2], [180, -9]]},
    }
    data["buildings"][2]["radiation"] = HALL
    data["buildings"][5]["reflection_loss"] = [1, 1, 2, 3, 4, 5, 6, 6]
    return data


def roughen(folder):
    """Berms and ditches of a few metres, beyond the premises."""

    def height(x, y):
        return town_height(x, y) + (max(abs(x), abs(y)) > 90) * 3 * np.sin(x / 4 + np.sin(y / 11)) ** 3

    write_terrain(folder / "town.asc", 300, 2, height)


@pytest.mark.parametrize(
    ("seed", "settings"),
    [(3, {}), (4, {"source_method": "alternative", "c0": 2}), (5, {"reflection_order": 2})],
)
def test_loads_peaks_and_sources_hold_their_bounds(tmp_path, seed, settings):
    data = small_town(tmp_path, seed, **settings)
    if seed == 4:
        roughen(tmp_path)
    if seed == 5:
        data["receivers"] = data["receivers"][:1]
    projects = both(data if seed == 5 else with_everything(data))
    fast, exact = (calculate(project, tmp_path, survey=False) for project in projects)
    assert (fast.precision, exact.precision) == ("fast", "exact")
    for ours, truth in zip(fast.receivers, exact.receivers, strict=True):
        for period, assessed in truth.periods.items():
            assert ours.periods[period].total == pytest.approx(assessed.total, abs=0.05)
            assert ours.periods[period].peak.level == pytest.approx(assessed.peak.level, abs=0.05)
        assert any(a.level != pytest.approx(b.level) for a, b in zip(ours.paths, truth.paths, strict=True))
        for path, true in zip(ours.paths, truth.paths, strict=True):
            if true.level > truth.periods[true.period].total - 15:
                for term in ("level", "a_div", "a_atm", "a_gr", "a_bar", "a_misc", "c_met", "reflection"):
                    assert getattr(path, term) == pytest.approx(getattr(true, term), abs=0.1), (
                        true.source,
                        term,
                    )


def assert_alike(fast, exact):
    assert (np.isnan(fast) == np.isnan(exact)).all()
    errors = np.abs(fast - exact)[~np.isnan(exact)]
    assert 0 < errors.max() <= 0.2
    assert np.quantile(errors, 0.95) <= 0.1


def test_maps_that_share_their_rays_hold_their_bounds(tmp_path):
    data = with_everything(small_town(tmp_path, 6))
    data["sources"][-1]["role"] = "existing"
    quantities, grid = (
        [Quantity("night", "additional"), Quantity("weekday", "existing")],
        Grid.covering(BOUNDS, 75),
    )
    fast, exact = (compute_layers(Site(p, tmp_path), quantities, grid, range(grid.rows)) for p in both(data))
    for pair in zip(fast, exact, strict=True):
        assert_alike(*pair)


@pytest.mark.parametrize(("method", "order"), [("interim", 1), ("alternative", 1), ("general", 2)])
def test_a_map_of_turbines_on_rough_terrain_with_a_gap(tmp_path, method, order):
    data = among_turbines(small_town(tmp_path, reflection_order=order), method)
    roughen(tmp_path)
    rows = (tmp_path / "town.asc").read_text().splitlines()
    cells = rows[6 + 130].split()
    rows[6 + 130] = " ".join([*cells[:170], *["-9999"] * 4, *cells[174:]])
    (tmp_path / "town.asc").write_text("\n".join(rows))
    data["buildings"] = data["buildings"][3:]
    fast, exact = (compute_map(p, tmp_path, spacing=6 * order**2, bounds=BOUNDS).levels for p in both(data))
    assert_alike(fast, exact)


def test_a_towns_map_lies_at_the_chosen_height(tmp_path):
    data, grid = small_town(tmp_path, map_height=30), Grid.covering(BOUNDS, 150)
    data["receivers"] = [
        {"id": "R", "x": float(grid.x[0]), "y": float(grid.y[0]), "height": 30, "area": "MI"}
    ]
    project = parse_project(data)
    cell = CellLevels(Site(project, tmp_path), Quantity()).of_rows(grid, range(1))[0, 0]
    assert cell == pytest.approx(
        calculate(project, tmp_path, survey=False).receivers[0].periods["night"].total, abs=0.2
    )


def test_threads_tiles_and_neighbours_change_no_bit(tmp_path, monkeypatch):
    project, grid = parse_project(small_town(tmp_path)), Grid.covering(BOUNDS, 50)
    found = []
    for cores, tiles in (("1", [range(6)]), ("3", [range(1), range(1, 5), range(5, 6)])):
        monkeypatch.setenv("NOISEAPP_CORES", cores)
        levels = np.vstack(
            [CellLevels(Site(project, tmp_path), Quantity()).of_rows(grid, rows) for rows in tiles]
        )
        found.append((levels.tobytes(), calculate(project, tmp_path, survey=False)))
    assert found[0] == found[1]
    alone = project.model_copy(update={"receivers": project.receivers[1:2]})
    assert calculate(alone, tmp_path, survey=False).receivers == found[0][1].receivers[1:2]


@pytest.mark.parametrize("above", [-0.001, 0.001])
def test_a_level_at_its_limit_gets_the_exact_verdict(tmp_path, above):
    data = small_town(tmp_path)
    data["sources"], data["receivers"] = data["sources"][-1:], data["receivers"][:1]
    lot = data["sources"][0]
    lot |= {"night": {"kind": "power", "lwa": 90}}
    fast, exact = (calculate(p, tmp_path, survey=False).receivers[0].periods["night"] for p in both(data))
    assert abs(fast.total - exact.total) > 0.001
    lot["night"]["lwa"] += exact.limit + 0.5 + above - exact.total
    lot["lwa_max"] += exact.peak.limit + 0.5 + above - exact.peak.level
    fast, exact = (calculate(p, tmp_path, survey=False).receivers[0].periods["night"] for p in both(data))
    assert (fast.verdict, fast.peak.complies) == (("exceeds", False) if above > 0 else ("complies", True))
    assert (fast.total, fast.peak.level) == pytest.approx((exact.total, exact.peak.level), abs=1e-9)


def test_a_gap_under_a_receivers_path_is_refused(tmp_path):
    data = small_town(tmp_path)
    write_terrain(
        tmp_path / "town.asc", 300, 2, lambda x, y: -9999 if 88 < max(abs(x), abs(y) + 20) < 91 else 200
    )
    with pytest.raises(InputError, match="Lücke"):
        calculate(parse_project(data), tmp_path)


def test_an_edit_costs_only_what_it_changes_and_gives_the_same_result(tmp_path, monkeypatch):
    data, memory, paths = small_town(tmp_path), Memory(), []
    data["terrain"]["sha256"] = hashlib.sha256((tmp_path / "town.asc").read_bytes()).hexdigest()
    calculate(parse_project(data), tmp_path, survey=False, memory=memory)
    at = FastSums.at
    monkeypatch.setattr(FastSums, "at", lambda *given: paths.append((found := at(*given))[1].size) or found)

    def cost_of(edit):
        edit(data)
        paths.clear()
        project = parse_project(copy.deepcopy(data))
        result, cost = calculate(project, tmp_path, survey=False, memory=memory), sum(paths)
        for kept, fresh in zip(
            result.receivers, calculate(project, tmp_path, survey=False).receivers, strict=True
        ):
            assert [p.level for p in kept.paths] == pytest.approx([p.level for p in fresh.paths], abs=1e-4)
            assert kept.periods["night"].peak.level == pytest.approx(
                fresh.periods["night"].peak.level, abs=1e-4
            )
        return cost

    assert cost_of(lambda d: d["sources"][0]["night"].update(octaves=[90, 80, 70, 60, 60, 60, 60, 60])) == 0
    assert cost_of(lambda d: d["sources"][-1].update(lwa_max=125)) == 0
    assert cost_of(lambda d: d["sources"][1]["geometry"].update(points=place([(20, 70)]))) == 3
    assert cost_of(lambda d: d["receivers"][0].update(height=7)) == 6
    assert cost_of(lambda d: d["buildings"][0].update(height=9)) == 18
    assert cost_of(lambda d: d["settings"].update(ground_factor=0.9)) == 18
