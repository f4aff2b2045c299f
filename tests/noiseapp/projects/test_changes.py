import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from calc.basics.errors import InputError
from noiseapp.errors import Conflict
from noiseapp.projects.changes import Change, changes_between
from noiseapp.projects.models import Project
from noiseapp.projects.services import apply_changes, create_project, delete_project
from noiseapp.projects.snapshots import snapshot
from tests.support import project, receiver, turbine


@pytest.fixture
def farm(organisation):
    document = project(turbines=[turbine(f"W{n}", y=300 * n) for n in (1, 2, 3)], receivers=[receiver()])
    return create_project(organisation=organisation, user=None, document=document)


def apply(stored, *changes):
    return apply_changes(project=stored, user=None, changes=changes)


def moved(number, x, was=0):
    name, y = f"W{number}", 300 * number
    return Change("turbines", name, turbine(name, was, y), turbine(name, x, y))


def ids(document):
    return [entry.id for entry in document.turbines]


def test_a_change_is_stored_and_counted(farm):
    checksum = farm.checksum
    document = apply(farm, moved(2, 50))
    assert document == snapshot(farm)
    assert [entry.x for entry in document.turbines] == [0, 50, 0]
    assert (farm.revision, farm.checksum != checksum) == (2, True)


def test_a_change_that_changes_nothing_is_no_revision(farm):
    apply(farm, moved(2, 0))
    assert farm.revision == 1


def test_before_may_leave_out_defaults(farm):
    document = apply(farm, Change("receivers", "IO1", receiver(), receiver(height=8)))
    assert document.receivers[0].height == 8


def test_a_rename_keeps_the_place_and_an_undone_deletion_regains_it(farm):
    second = turbine("W2", y=600)
    assert ids(apply(farm, Change("turbines", "W2", second, None))) == ["W1", "W3"]
    apply(farm, Change("turbines", "W2", None, second, index=1))
    apply(farm, Change("turbines", "W2", second, second | {"id": "Mitte"}))
    assert ids(snapshot(farm)) == ["W1", "Mitte", "W3"]


def test_changes_apply_in_order(farm):
    new = turbine("neu", 90)
    document = apply(
        farm,
        Change("turbines", "neu", None, new),
        Change("turbines", "neu", new, None),
        moved(1, 5),
        moved(1, 6, 5),
    )
    assert (ids(document), document.turbines[0].x) == (["W1", "W2", "W3"], 6)


def test_top_level_keys_are_set_and_removed(farm):
    wind = {"weibull_a": 7, "weibull_k": 2}
    apply(farm, Change("wind", None, None, wind), Change("name", None, "Test", "Neu"))
    assert (snapshot(farm).wind.weibull_a, Project.objects.get().name) == (7, "Neu")
    apply(farm, Change("wind", None, wind, None))
    assert snapshot(farm).wind is None


@pytest.mark.parametrize(
    "stale",
    [
        moved(1, 99),
        Change("turbines", "W1", turbine("W1", 0, 300), None),
        Change("turbines", "W7", turbine("W7"), turbine("W7", 1)),
        Change("turbines", "W1", None, turbine("W1")),
        Change("settings", None, {"c0": 2}, {"c0": 3}),
    ],
)
def test_a_stale_change_saves_nothing_of_its_batch(farm, stale):
    before = apply(farm, moved(1, 10))
    with pytest.raises(Conflict) as caught:
        apply(farm, moved(2, 20), stale)
    assert [(p.collection, p.subject) for p in caught.value.problems] == [(stale.collection, stale.id)]
    assert snapshot(farm) == before


def test_the_outcome_is_validated_as_a_whole(farm):
    before = snapshot(farm)
    with pytest.raises(InputError, match="Immissionsort „IO1“: Er liegt am Standort"):
        apply(farm, Change("turbines", "W1", turbine("W1", 0, 300), turbine("W1", 800, 0)))
    assert snapshot(farm) == before


@pytest.mark.parametrize(
    "change",
    [
        5,
        {"collection": "format", "after": "x"},
        {"collection": ["turbines"]},
        {"collection": "settings", "id": "c0"},
        {"collection": "turbines", "id": 3},
        {"collection": "turbines", "id": "W9", "after": [1]},
        {"collection": "turbines", "id": "W9", "after": {}, "index": -1},
        {"collection": "turbines", "colour": "red"},
    ],
)
def test_a_malformed_change_is_bad_input(farm, change):
    with pytest.raises(InputError) as caught:
        apply(farm, change)
    assert not isinstance(caught.value, Conflict)


def test_a_project_in_the_bin_takes_no_edit(farm):
    delete_project(project=Project.objects.get())
    with pytest.raises(Conflict, match="gelöscht"):
        apply(farm, moved(1, 10))


def test_the_changes_between_two_documents_lead_from_one_to_the_other(farm):
    target = project(name="Ziel", turbines=[turbine("W2", 7, 600), turbine("W4")], settings={"c0": 1})
    assert apply(farm, *changes_between(snapshot(farm), target)) == target


def test_the_number_of_queries_does_not_grow(organisation):
    def queries(count, changed):
        document = project(turbines=[turbine(f"W{n}", y=300 * n) for n in range(count)])
        stored = create_project(organisation=organisation, user=None, document=document)
        with CaptureQueriesContext(connection) as captured:
            apply(stored, *(moved(n, 9) for n in range(changed)))
        return len(captured)

    assert queries(2, 1) == queries(100, 1) == queries(100, 50)


def at_once(*actions):
    """What each action returned or raised, each on a connection of its own."""
    start = threading.Barrier(len(actions))

    def run(action):
        try:
            stored = Project.objects.get()
            start.wait()
            return action(stored)
        except Conflict as conflict:
            return conflict
        finally:
            connection.close()

    with ThreadPoolExecutor(len(actions)) as pool:
        return list(pool.map(run, actions))


@pytest.mark.django_db(transaction=True)
def test_of_simultaneous_edits_of_one_object_exactly_one_wins(farm):
    outcomes = at_once(*(lambda stored, x=x: apply(stored, moved(1, x)) for x in (10, 20, 30, 40)))
    [winner] = [outcome for outcome in outcomes if not isinstance(outcome, Conflict)]
    assert snapshot(farm) == winner


@pytest.mark.django_db(transaction=True)
def test_simultaneous_edits_of_different_objects_all_stay(farm):
    at_once(*(lambda stored, n=n: apply(stored, moved(n, n)) for n in (1, 2, 3)))
    assert ([entry.x for entry in snapshot(farm).turbines], farm.revision) == ([1, 2, 3], 4)


@pytest.mark.django_db(transaction=True)
def test_a_snapshot_is_never_of_two_states(farm):
    def write(stored):
        for step in range(15):
            place = Change("receivers", "IO1", receiver(y=step), receiver(y=step + 1))
            apply(stored, moved(1, step + 1, step), place)

    def read(stored):
        states = [(snapshot(stored), stored.revision) for _ in range(30)]
        return {(state.turbines[0].x, state.receivers[0].y, revision - 1) for state, revision in states}

    _, seen = at_once(write, read)
    assert all(x == y == step for x, y, step in seen)
