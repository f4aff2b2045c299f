"""The air that a turbine's sound passes through, on the direct ray and on reflected ones."""

from calc.basics.levels import Array
from calc.propagation import formulas
from calc.site import Site


def turbine_absorption(site: Site) -> Array:
    settings = site.settings
    if settings.turbine_method == "interim":
        return formulas.absorption_coefficients(*formulas.INTERIM_CLIMATE)
    return formulas.absorption_coefficients(settings.temperature, settings.humidity)
