import json
import random
import re

import pytest
from django.forms import ValidationError

from calc.basics.errors import InputError
from calc.basics.german import number, plain
from noiseapp.catalogue.forms import ModeForm, TypeForm
from noiseapp.cli.number_flags import flag_number
from noiseapp.fileio.numbers import parse_angle, parse_entry, parse_number
from noiseapp.web.forms import GermanFloatField
from tests.support import ROOT

# tests/js/number_entry.test.js reads the same table.
TYPED = json.loads((ROOT / "tests" / "data" / "typed_numbers.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("43,3", 43.3),
        ("43.3", 43.3),
        ("5.939.060,25", 5939060.25),
        ("5'939'060", 5939060),
        ("−0,125 m", -0.125),
        ("106 dB(A)", 106),
    ],
)
def test_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1_000", "1,2,3", "12.34.56", "160/166", "1 60", "160-166", "٣"]
)
def test_what_is_no_number(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_two_meanings_need_a_reason():
    assert (parse_number("255.339", (1e5, 1e6)), parse_number("255.339", (0, 400))) == (255339, 255.339)
    assert parse_number("1.600", (0, 400), mark=",") == 1600
    with pytest.raises(InputError, match="255,339 oder 255339"):
        parse_number("255.339")


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("53°30'36\"N", 53.51),
        ("N 53° 30,6'", 53.51),
        ("11,25° O", 11.25),
        ("4°30'W", -4.5),
        ("53°61'", None),
        ("53,5", None),
    ],
)
def test_angles(text, degrees):
    assert parse_angle(text) == pytest.approx(degrees)


@pytest.mark.parametrize("case", TYPED, ids=lambda case: case["text"][:20])
def test_typed_numbers(case):
    expected = {key: value for key, value in case.items() if key not in ("value", "refused")}
    if "value" in case:
        assert parse_entry(**expected) == case["value"]
    else:
        with pytest.raises(InputError, match=re.escape(case["refused"])):
            parse_entry(**expected)


def test_what_the_application_prints_is_read_back():
    chance = random.Random(13)
    for _ in range(500):
        value = round(chance.uniform(-1, 1) * 10 ** chance.randrange(8), chance.randrange(5))
        assert parse_entry(plain(value)) == value
        assert parse_entry(f"{number(value, 4, grouped=True)} m", "m") == value
        power = chance.randrange(51, 20_000)
        assert parse_entry(f"{number(power, 0, grouped=True)} kW", "kW") == power


def test_a_forms_label_says_what_its_field_holds():
    mode = ModeForm({"id": "M", "lwa": "104,9 dB(A)", "power": "4.200", "hub_height": "NH 166+3"})
    turbine_type = TypeForm({"id": "T", "rated_power": "4,2 MW", "rotor_diameter": "138,25 m"})
    assert mode.is_valid() and turbine_type.is_valid()
    assert mode.cleaned_mode == {"id": "M", "lwa": 104.9, "power": 4200, "hub_height": 169}
    assert turbine_type.cleaned_type == {
        "id": "T",
        "rated_power": 4200,
        "rotor_diameter": 138.25,
        "modes": [],
    }
    with pytest.raises(ValidationError, match="kann 1,2 oder 1200 bedeuten"):
        GermanFloatField(label="Rasterweite in m").clean("1.200")


def test_a_flag_says_which_of_two_readings_it_takes(capsys):
    assert (flag_number("412.000", (1e5, 1e8)), flag_number("1,200"), capsys.readouterr().err) == (
        412_000,
        1.2,
        "",
    )
    assert flag_number("1.200") == 1.2
    assert "als 1,2 gelesen, nicht als 1200" in capsys.readouterr().err
