"""The schema knows where coordinates are kept, so these tests fail for an object that forgets its points."""

from pydantic import BaseModel

from calc.project import Project
from calc.project_file import project_schema
from tests.support import point_source, project_data, receiver, turbine

SHIFT = 1000


def triangle(start):
    return [[start, start + 1], [start + 2, start + 3], [start + 4, start + 7]]


EVERYTHING = Project.model_validate(
    project_data(
        turbines=[turbine(x=1, y=2)],
        receivers=[receiver(x=3, y=4, polygon=triangle(10))],
        sources=[point_source(x=5, y=6)],
        buildings=[{"id": "G", "footprint": triangle(20), "courtyards": [triangle(30)], "height": 5}],
        barriers=[{"id": "S", "line": triangle(40), "height": 3}],
        canopies=[{"id": "V", "polygon": triangle(90), "height": 4}],
        ground_zones=[{"id": "B", "polygon": triangle(50), "ground_factor": 1}],
        foliage=[{"id": "F", "polygon": triangle(60), "height": 10}],
        public_roads=[{"id": "R", "line": triangle(70)}],
        terrain={"points": [[x, y, 0] for x, y in triangle(80)]},
        review={"register_units": [{"id": "E", "x": 7, "y": 8}]},
    )
)


def holds_a_coordinate(schema):
    if isinstance(schema, dict):
        return schema.get("minimum") == -1e8 or holds_a_coordinate(list(schema.values()))
    return isinstance(schema, list) and any(map(holds_a_coordinate, schema))


COORDINATE_KEYS = {
    (name, key)
    for name, model in project_schema()["$defs"].items()
    for key, schema in model.get("properties", {}).items()
    if holds_a_coordinate(schema)
}


def numbers(value, owner=None):
    """Every number below `value`, with the class and key that hold it."""
    if isinstance(value, BaseModel):
        for key, child in value:
            yield from numbers(child, (type(value).__name__, key))
    elif isinstance(value, tuple):
        for child in value:
            yield from numbers(child, owner)
    elif isinstance(value, float):
        yield owner, value


def coordinates(project):
    # The heights of the sample's terrain points are 0, and none of its coordinates is.
    return [value for owner, value in numbers(project) if owner in COORDINATE_KEYS and value]


def test_the_sample_fills_every_key_that_holds_coordinates():
    assert ("Building", "courtyards") in COORDINATE_KEYS
    assert {owner for owner, _ in numbers(EVERYTHING)} >= COORDINATE_KEYS


def test_a_project_gives_all_its_points():
    assert sorted(value for point in EVERYTHING.plan_points() for value in point) == sorted(
        coordinates(EVERYTHING)
    )


def test_a_project_takes_all_its_points_and_nothing_else():
    moved = EVERYTHING.moved(lambda point: (point[0] + SHIFT, point[1] + SHIFT))
    assert coordinates(moved) == [value + SHIFT for value in coordinates(EVERYTHING)]
    assert moved.moved(lambda point: (point[0] - SHIFT, point[1] - SHIFT)) == EVERYTHING
