"""What the way from each source to each point does to the sound, whatever the source's power."""

from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calc.basics.levels import Array, energy_sum

TERM_SIGNS = {
    "a_div": -1,
    "dc": 1,
    "a_atm": -1,
    "a_gr": -1,
    "a_bar": -1,
    "a_misc": -1,
    "c_met": -1,
    "reflection": 1,
}
"""The terms in the order in which they are applied, with the sign that each has in the level."""
NO_TERM = np.zeros((1, 1, 1))


@dataclass(frozen=True, eq=False)
class Transfer:
    """Distances have the axes (point, source); terms, in dB, broadcast to (point, source, band).

    For a source in several pieces, each term is what it changes in the pieces' energy sum, in the order of
    `TERM_SIGNS`. `reflection` is what all reflected rays add to the direct ones.
    """

    distance: Array
    path_length: Array
    a_div: Array
    dc: Array
    a_atm: Array
    a_gr: Array
    a_bar: Array
    a_misc: Array
    c_met: Array
    reflection: Array
    mean_height: Array | None = None
    """hm of the alternative method."""
    visible: NDArray[np.bool_] | None = None
    """Whether the terrain leaves a turbine's hub in sight, for the alternative method."""

    @cached_property
    def gain(self) -> Array:
        """Level at the point less the sound power, with the axes (point, source, band)."""
        total = np.zeros((*self.distance.shape, 8))
        for name, sign in TERM_SIGNS.items():
            total += sign * getattr(self, name)
        return total

    def levels(self, bands: Array) -> Array:
        """The level (point, source) for sound powers `bands` (source, band)."""
        return energy_sum(bands + self.gain)

    def with_path(self, row: int, column: int, path: "Transfer") -> "Transfer":
        """A copy in which the only path of `path` replaces one of its own."""
        arrays = {f.name: own.copy() for f in fields(self) if (own := getattr(self, f.name)) is not None}
        for name, values in arrays.items():
            values[row, column] = getattr(path, name)[0, 0]
        return replace(self, **arrays)

    def summed_terms(self, bands: Array) -> dict[str, Array]:
        """Each term (point, source) as the difference of the band sums, so that a path's terms add up."""
        shape = self.distance.shape
        spectrum = np.broadcast_to(bands, (*shape, 8))
        terms = {}
        for name, sign in TERM_SIGNS.items():
            term = getattr(self, name)
            if term.shape[-1] == 1:
                terms[name] = np.broadcast_to(term[..., 0], shape)
                continue
            before, spectrum = spectrum, spectrum + sign * term
            # Silent sources give −inf less −inf; they get no path.
            with np.errstate(invalid="ignore"):
                terms[name] = sign * (energy_sum(spectrum) - energy_sum(before)) + 0.0
        return terms
