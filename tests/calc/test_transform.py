import numpy as np
import pytest

from calc.basics.errors import InputError
from calc.geometry.transform import WGS84, transform_points


def test_the_central_meridian_of_a_utm_zone():
    # The meridian arc to 52° on GRS80 is 5,763,343.550 m; UTM shortens it by 0.9996.
    moved = transform_points([(9, 52)], WGS84, "EPSG:25832")
    assert moved.xy[0] == pytest.approx((500_000, 0.9996 * 5_763_343.550), abs=0.002)
    assert "Genauigkeit etwa 1 m" in moved.statement


def test_within_one_datum_nothing_is_lost():
    there = transform_points([(255339, 5939060)], "EPSG:25833", "EPSG:25832")
    assert there.accuracy == 0
    assert transform_points(there.xy, "EPSG:25832", "EPSG:25833").xy[0] == pytest.approx(
        (255339, 5939060), abs=1e-6
    )


def test_gauss_krueger_changes_its_datum_even_in_the_far_east():
    # Without the change, Görlitz would keep its Bessel latitude and land some 140 m too far north.
    moved = transform_points([(5_500_000, 5_668_000)], "EPSG:31469", WGS84)
    on_bessel = transform_points([(5_500_000, 5_668_000)], "EPSG:31469", "EPSG:4314")
    assert (on_bessel.xy - moved.xy)[0, 1] * 111_250 == pytest.approx(140, abs=15)
    assert 0 < moved.accuracy <= 3


def test_a_site_is_not_torn_where_two_parameter_sets_meet():
    north = np.arange(5_575_000, 5_581_000, 100.0)
    moved = transform_points(
        np.column_stack([np.full_like(north, 3_500_000), north]), "EPSG:31467", "EPSG:25832"
    )
    assert np.abs(np.diff(moved.xy, n=2, axis=0)).max() < 0.01


@pytest.mark.parametrize(
    ("point", "source"), [((9, 520), WGS84), ((9, 52), "EPSG:1"), ((9, 52), "+proj=longlat")]
)
def test_what_cannot_be_converted_is_refused(point, source):
    with pytest.raises(InputError):
        transform_points([point], source, "EPSG:25832")


@pytest.mark.parametrize(("projected", "degrees"), [("EPSG:25832", "EPSG:4258"), ("EPSG:31467", "EPSG:4314")])
def test_a_plain_projection_is_exact(projected, degrees):
    moved = transform_points([(9, 52)], degrees, projected)
    assert moved.xy[0, 0] % 1e6 == pytest.approx(500_000, abs=1e-6)
    assert moved.statement.endswith(", ohne Verlust an Genauigkeit.")


def test_a_change_of_datum_that_nobody_knows_is_refused():
    # EPSG:4004 is an unknown datum on Bessel's ellipsoid.
    with pytest.raises(InputError, match="kein verlässliches Verfahren"):
        transform_points([(9, 52)], "EPSG:4004", "EPSG:25832")
