import itertools

import numpy as np
import pytest

from calc.basics.errors import InputError
from calc.engine import calculate
from calc.planning.headroom import NO_MODE, HeadroomQuery, compute_headroom
from tests.support import project, receiver, turbine


def query(**fields):
    return HeadroomQuery(**{"turbine_type": "T", "hub_height": 120, **fields})


@pytest.mark.parametrize(
    ("method", "period"),
    [
        ({}, "night"),
        ({}, "sunday"),
        ({"turbine_method": "alternative", "uncertainty": "propagated"}, "night"),
    ],
)
def test_a_cell_is_the_loudest_mode_that_a_turbine_placed_there_may_run(method, period):
    places = [receiver(x=1100, area="WA", limit_day=44), receiver("IO2", x=-100, y=800)]
    content = {"receivers": places, "settings": method}
    room = compute_headroom(
        project(turbines=[turbine()], **content),
        query(period=period, bounds=(-200, 100, 2600, 1300), spacing=400),
    )

    def complies(x, y, mode):
        newcomer = turbine("neu", x, y, hub_height=120, day_mode=mode, night_mode=mode)
        result = calculate(project(turbines=[turbine(), newcomer], **content), paths=False)
        return all(
            r.periods[period].verdict == r.periods[period].other_rounding_verdict == "complies"
            for r in result.receivers
        )

    by_trial = [
        next((n for n, mode in enumerate(room.modes) if complies(x, y, mode)), NO_MODE)
        for y, x in itertools.product(room.grid.y.tolist(), room.grid.x.tolist())
    ]
    assert room.modes == ("loud", "quiet") and set(by_trial) == {0, 1, NO_MODE}
    assert room.cells.ravel().tolist() == by_trial


def test_an_exhausted_receiver_leaves_room_only_under_the_irrelevance_rule():
    farm = project(turbines=[turbine(role="existing")], receivers=[receiver(x=300)])
    strict, lenient = (compute_headroom(farm, query(spacing=200, irrelevance=ids)) for ids in ([], ["IO1"]))
    assert strict.exhausted == ("IO1",) and (strict.cells == NO_MODE).all()
    assert lenient.exhausted == () and (lenient.cells == 0).any()


def test_building_land_is_protected_along_its_whole_outline():
    land = receiver(x=0, y=0, polygon=[[0, 0], [3000, 0], [3000, 100], [0, 100]])
    room = compute_headroom(project(receivers=[land]), query(bounds=(0, 200, 3000, 300), spacing=100))
    assert np.unique(room.cells).tolist() == [NO_MODE]


@pytest.mark.parametrize(
    ("fields", "words"),
    [({"turbine_type": "X"}, "„X“"), ({"hub_height": 30}, "Rotorradius"), ({"spacing": 1}, "Zellen")],
)
def test_a_query_that_does_not_fit_is_refused(fields, words):
    with pytest.raises(InputError, match=words):
        compute_headroom(project(receivers=[receiver()]), query(**fields))
