import pytest

from calc.basics.errors import InputError
from noiseapp.fileio.numbers import parse_angle, parse_number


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
