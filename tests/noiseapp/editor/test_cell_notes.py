import pytest

from noiseapp.editor.cell_notes import cell_notes
from tests.support import point_source, project, receiver, turbine


def shown(document, *owner):
    notes = next(entry for entry in cell_notes(document, None) if entry["of"] == owner)
    return {key: derived["text"] for key, derived in notes["derived"].items()}


def with_mode(uncertainty="emission", **mode):
    types = [{"id": "T", "modes": [{"id": "loud", "lwa": 100, **mode}]}]
    return project(turbine_types=types, turbines=[turbine()], settings={"uncertainty": uncertainty})


@pytest.mark.parametrize(
    ("document", "cells", "beside_the_mode"),
    [
        (with_mode(basis="permit"), {"surcharge": "2,1", "sigma_p": "1,2", "permit_level": "wie LW"}, "+2,1"),
        (with_mode(permit_level="le_max", k_t=3), {"surcharge": "0,44"}, "+3,44"),
        (with_mode(surcharge=0), {"surcharge": None}, None),
        (with_mode("none", surcharge=2), {"surcharge": "keiner"}, None),
        (with_mode("propagated"), {"surcharge": "keiner", "sigma_emission": "1,84"}, None),
        (with_mode(octaves=[80] * 8, shift_octaves=True), {"octaves": " · ".join(["91,0"] * 8)}, "+2,1"),
    ],
)
def test_what_acts_on_a_mode_is_shown(document, cells, beside_the_mode):
    derived = shown(document, "turbine_types", "T", "loud")
    assert {key: derived.get(key) for key in cells} == cells
    assert shown(document, "turbines", "W1").get("night_mode") == beside_the_mode


def test_limits_and_grounds_are_shown_while_the_project_is_incomplete():
    document = project(
        turbines=[turbine(hub_height=None)],
        sources=[point_source(x=500)],
        receivers=[receiver(area="WA", limit_day=57)],
        terrain={"points": [[-1000, -1000, 0], [-1000, 1000, 0], [3000, 0, 40]]},
    )
    assert shown(document, "receivers", "IO1") == {"ground": "18,0", "limit_night": "40", "area": "Ruhezeit"}
    assert shown(document, "sources", "Q1") == {"ground": "15,0"}
