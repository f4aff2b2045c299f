import pytest

from calc.project_file import read_project
from tests.support import example, example_data, point_source, project_data, receiver, turbine

SQUARE = [[0, 50], [10, 50], [10, 60], [0, 60]]
OBJECTS = {
    "turbine-types": {"modes": [{"id": "m", "lwa": 104}]},
    "turbines": turbine(y=500),
    "receivers": receiver(y=500),
    "sources": point_source(x=30),
    "buildings": {"footprint": SQUARE, "height": 5},
    "barriers": {"line": SQUARE[:2], "height": 3},
    "ground-zones": {"polygon": SQUARE, "ground_factor": 1},
    "foliage": {"polygon": SQUARE, "height": 9},
}


@pytest.fixture
def call(planner_client):
    def send(method, url, body=None, revision=None):
        headers = {} if revision is None else {"If-Match": str(revision)}
        return getattr(planner_client, method)(url, body, content_type="application/json", headers=headers)

    return send


@pytest.fixture
def url(call):
    return call("post", "/api/v1/projects/", project_data(turbines=[turbine()], receivers=[receiver()]))[
        "Location"
    ]


def test_a_project_file_goes_in_and_out_as_it_is(call):
    created = call("post", "/api/v1/projects/", example_data("rieden"))
    assert created.status_code == 201
    assert read_project(call("get", f"{created['Location']}export/").getvalue()) == example("rieden")
    assert call("get", "/api/v1/projects/?search=rieden").json()["count"] == 1
    assert call("get", "/api/v1/projects/?search=wind").json()["count"] == 0


@pytest.mark.parametrize("collection", OBJECTS)
def test_an_object_is_added_read_changed_and_deleted(call, url, collection):
    added = call("post", f"{url}{collection}/", OBJECTS[collection] | {"id": "Ä 1/2"})
    assert added.status_code == 201
    item = added["Location"]
    patched = call("patch", item, {"name": "Nord"}, added["ETag"])
    assert patched.json() == added.json() | {"name": "Nord"} == call("get", item).json()
    replaced = call("put", item, added.json(), patched["ETag"])
    assert call("get", f"{url}{collection}/").json()["results"][-1] == added.json()
    assert call("delete", item, revision=replaced["ETag"]).status_code == 204
    assert call("get", item).status_code == 404


@pytest.mark.parametrize(
    ("method", "path", "body"),
    [
        ("put", "", project_data()),
        ("patch", "", {"name": "Neu"}),
        ("put", "turbines/W1/", turbine(x=9)),
        ("patch", "turbines/W1/", {"x": 9}),
        ("delete", "turbines/W1/", None),
    ],
)
def test_no_write_overwrites_unawares(call, url, method, path, body):
    read = call("get", url)
    call("patch", f"{url}turbines/W1/", {"x": 5}, read["ETag"])
    assert call(method, url + path, body).status_code == 428
    assert call(method, url + path, body, read["ETag"]).json()["code"] == "conflict"
    assert call("get", url).json()["revision"] == 2
    assert call(method, url + path, body, "*").status_code in (200, 204)
    assert call("get", url).json()["revision"] == 3


def test_a_patch_keeps_the_settings_that_it_does_not_name(call, url):
    call("patch", url, {"settings": {"c0": 2}}, 1)
    settings = call("patch", url, {"settings": {"rounding": "twice"}}, 2).json()["document"]["settings"]
    assert (settings["c0"], settings["rounding"]) == (2, "twice")


def test_a_patch_can_switch_a_turbine_off(call, url):
    assert call("patch", f"{url}turbines/W1/", {"night_mode": None}, 1).json()["night_mode"] is None


def test_a_type_in_use_cannot_be_deleted(call, url):
    [problem] = call("delete", f"{url}turbine-types/T/", revision=1).json()["problems"]
    assert (problem["collection"], problem["subject"], problem["field"]) == ("turbines", "W1", "type")


def test_a_batch_of_changes(call, url):
    change = {"collection": "turbines", "id": "W1", "before": turbine(), "after": turbine(x=9)}
    assert call("post", f"{url}changes/", {"changes": [change]}).json()["document"]["turbines"][0]["x"] == 9
    assert call("post", f"{url}changes/", {"changes": [change]}).status_code == 409
    assert call("post", f"{url}changes/", [change]).status_code == 400


def test_a_variant_is_independent(call, url):
    variant = call("post", f"{url}variants/", {"name": "Leiser"})
    call("patch", f"{variant['Location']}turbines/W1/", {"night_mode": "quiet"}, 1)
    assert variant.json()["variant_of"] == call("get", url).json()["id"]
    assert call("get", f"{url}turbines/W1/").json()["night_mode"] == "loud"


def test_the_bin(call, url):
    assert call("delete", url).status_code == 204
    assert (call("get", url).status_code, call("get", "/api/v1/projects/").json()["count"]) == (404, 0)
    assert call("get", "/api/v1/projects/?deleted=true").json()["count"] == 1
    assert call("post", f"{url}restore/").json()["deleted_at"] is None
