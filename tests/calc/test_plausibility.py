import pytest

from calc.assessment.judgement import judge
from calc.engine import calculate
from calc.project.plausibility import implausible_values
from tests.commercial import box, building
from tests.support import example, point_source, project, receiver, turbine


def found(**content):
    return [(entry.collection, entry.id, entry.field) for entry in implausible_values(project(**content))]


def of_type(**fields):
    return [{"id": "T", "modes": [{"id": "M", "lwa": 105} | fields.pop("mode", {})]} | fields]


@pytest.mark.parametrize("name", ["stralendorf", "gebhardshain", "rieden"])
def test_the_examples_raise_no_doubt(name):
    assert list(implausible_values(example(name))) == []


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ({"buildings": [building(height=92)]}, ("buildings", "Halle", "height")),
        ({"receivers": [receiver(height=88)]}, ("receivers", "IO1", "height")),
        ({"receivers": [receiver(height=0)]}, ("receivers", "IO1", "height")),
        ({"receivers": [receiver(limit_day=40, limit_night=55)]}, ("receivers", "IO1", "limit_night")),
        ({"receivers": [receiver(limit_day=85)]}, ("receivers", "IO1", "limit_day")),
        ({"receivers": [receiver(ground=-99.99)]}, ("receivers", "IO1", "ground")),
        ({"sources": [point_source(height=88)]}, ("sources", "Q1", "height")),
        ({"turbines": [turbine(hub_height=250)]}, ("turbines", "W1", "hub_height")),
        ({"turbine_types": of_type(mode={"power": 4.2})}, ("turbine_types", "T", "power")),
        ({"turbine_types": of_type(mode={"lwa": 55})}, ("turbine_types", "T", "lwa")),
        (
            {"turbine_types": of_type(rated_power=4.2, rotor_diameter=138)},
            ("turbine_types", "T", "rated_power"),
        ),
    ],
)
def test_a_slip_is_found(content, expected):
    assert found(**content) == [expected]


def test_a_sound_power_that_lacks_a_digit_is_a_reservation():
    site = project(sources=[point_source(lwa=9.5)], receivers=[receiver(x=100)])
    assert "value-implausible" in [entry.code for entry in judge(site, calculate(site)).reservations]


def test_a_small_turbine_may_be_weak():
    assert found(turbine_types=of_type(rated_power=4, rotor_diameter=5, mode={"lwa": 80})) == []


@pytest.mark.parametrize(("south", "is_reserved"), [(-10, True), (500, False)])
def test_a_tower_is_a_reservation_only_where_it_could_screen(south, is_reserved):
    tower = building(footprint=box(40, south, 60, south + 20), height=92)
    site = project(sources=[point_source()], receivers=[receiver(x=100)], buildings=[tower])
    codes = [entry.code for entry in judge(site, calculate(site)).reservations]
    assert ("value-implausible" in codes) is is_reserved
