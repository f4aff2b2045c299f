import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from calc.project_file import checksum, dump_project
from noiseapp.projects import models
from noiseapp.projects.services import create_project, edit_project
from noiseapp.projects.snapshots import snapshot
from tests.support import example, point_source, project, receiver, turbine

SQUARE = [[0, 50], [10, 50], [10, 60], [0, 60]]


@pytest.fixture
def store(organisation):
    return lambda document: create_project(organisation=organisation, user=None, document=document)


def replace(stored, document):
    edit_project(
        project=stored, user=None, edit=lambda data: (data.clear(), data.update(dump_project(document)))
    )


def every_kind_of_object():
    return project(
        source="Eigene Angaben",
        settings={"rounding": "twice", "c0": 1.9},
        turbines=[
            turbine("W9", x=-0.0, night_mode=None, note="Zeile 1\nZeile 2"),
            turbine("W1", x=400.123456789012, type=None, hub_height=None, needs_mode=True),
        ],
        receivers=[receiver("Z/1", limit_night=42.5), receiver("A", y=1e-7, x=900, polygon=SQUARE)],
        sources=[
            point_source("as by day", x=5),
            point_source("silent", x=6, sunday=None),
            point_source("own", x=7, sunday={"kind": "power", "lwa": 80, "hours": 2}),
        ],
        buildings=[{"id": "G", "footprint": SQUARE, "height": 6, "reflection_loss": [1] * 8}],
        barriers=[{"id": "S", "line": [[20, 0], [20, 9]], "tops": [3, 4]}],
        ground_zones=[{"id": "B", "polygon": SQUARE, "ground_factor": 0}],
        foliage=[{"id": "F", "polygon": SQUARE, "height": 12}],
        terrain={"points": [[0, 0, 1], [1000, 0, 2], [0, 1000, 3]]},
        claims=[{"receiver": "A", "period": "night", "load": "total", "level": 40}],
        path_profiles=[{"source": "W9", "receiver": "A", "mean_height": 70}],
        report={"number": "26-1", "date": "2026-01-31", "texts": {"zoning": "Ä {projekt}"}},
    )


@pytest.mark.parametrize("name", ["stralendorf", "gebhardshain", "rieden", None])
def test_a_project_comes_back_as_it_went_in(store, name):
    document = example(name) if name else every_kind_of_object()
    stored = store(document)
    again = snapshot(models.Project.objects.get(pk=stored.pk))
    assert dump_project(again) == dump_project(document)
    assert checksum(again) == checksum(document) == stored.checksum


def test_an_omitted_sunday_differs_from_a_silent_one(store):
    as_by_day, silent, own = dump_project(snapshot(store(every_kind_of_object())))["sources"]
    assert ("sunday" in as_by_day, silent["sunday"], own["sunday"]["lwa"]) == (False, None, 80)


def test_turbines_refer_to_the_rows_of_their_type_and_modes(store):
    store(project(turbines=[turbine(night_mode="quiet")]))
    row = models.Turbine.objects.get()
    assert (row.type.key, row.day_mode.lwa, row.night_mode.lwa) == ("T", 106, 100)


@pytest.mark.parametrize("wrong", [{"key": "IO2"}, {"area": "XY"}, {"height": -1}])
def test_the_database_refuses_what_validation_would(store, wrong):
    store(project(receivers=[receiver("IO1"), receiver("IO2")]))
    with pytest.raises(IntegrityError), transaction.atomic():
        models.Receiver.objects.filter(key="IO1").update(**wrong)


def test_a_snapshot_takes_as_many_queries_at_any_size(store):
    def queries(document):
        stored = store(document)
        with CaptureQueriesContext(connection) as captured:
            snapshot(stored)
        return len(captured)

    assert queries(project()) == queries(example("stralendorf")) == queries(example("rieden"))


@st.composite
def wind_farms(draw):
    def some(names):
        return draw(st.lists(st.sampled_from(names), unique=True, min_size=1))

    types = {name: some(["a", "b", "c"]) for name in some(["T", "U", "V"])}
    turbines = []
    for name in some(["1", "2", "3", "4", "5"]):
        kind = draw(st.sampled_from(sorted(types)))
        day, night = (draw(st.sampled_from([None, *types[kind]])) for _ in range(2))
        turbines.append(turbine(name, x=int(name), type=kind, day_mode=day, night_mode=night))
    lwa = draw(st.sampled_from([100, 101]))
    listed = [{"id": name, "modes": [{"id": m, "lwa": lwa} for m in modes]} for name, modes in types.items()]
    return project(turbine_types=listed, turbines=turbines)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow])
@given(st.lists(wind_farms(), min_size=2, max_size=4))
def test_any_sequence_of_states_is_stored_exactly(store, states):
    stored = store(states[0])
    for state in states[1:]:
        replace(stored, state)
        assert snapshot(stored) == state


def test_emptied_parts_are_gone(store):
    stored, empty = store(every_kind_of_object()), project(turbine_types=[])
    replace(stored, empty)
    assert snapshot(stored) == empty
    assert not models.OperatingMode.objects.exists()
