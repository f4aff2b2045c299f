"""Why a stated level may differ: the mistake that reproduces the report's whole column of levels."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from calc.basics.german import number
from calc.basics.levels import Array
from calc.checks.findings import Comparison
from calc.checks.mistakes import Mistake, Recomputation
from calc.engine import propagate_to_receivers
from calc.project import Period
from calc.propagation.loads import Propagation
from calc.site import Site

_FITS = 0.1
"""A printed level has one decimal, and its inputs are rounded too."""
_FITS_WHOLE_DB = 0.55
_NEARLY_ALL = 0.9
_AS_GOOD = 0.02
_MOST_NAMED = 3
_FEWEST_FOR_A_PATTERN = 3


@dataclass(frozen=True)
class _Candidate:
    mistake: Mistake
    fits: NDArray[np.bool_]
    residuals: Array


class Explainer:
    def __init__(self, site: Site) -> None:
        self.site = site

    @cached_property
    def _propagations(self) -> dict[Period, Propagation]:
        return propagate_to_receivers(self.site)

    def causes(self, column: Sequence[Comparison]) -> list[str]:
        """A sentence, or nothing, for each claim of one period and load."""
        candidates, otherwise = self._candidates(column), _pattern(column)
        return ["" if c.agrees else _best(candidates, row) or otherwise for row, c in enumerate(column)]

    def _candidates(self, column: Sequence[Comparison]) -> list[_Candidate]:
        period, load = column[0].period, column[0].load
        index = {receiver.id: row for row, receiver in enumerate(self.site.project.receivers)}
        rows = [index[comparison.receiver] for comparison in column]
        stated = np.array([comparison.stated for comparison in column])
        agreeing = np.array([comparison.agrees for comparison in column])
        recomputation = Recomputation(self._propagations[period], period, load)
        uncertainty = recomputation.uncertainty[rows]
        tolerance = _FITS_WHOLE_DB if column[0].in_whole_db else _FITS
        candidates = []
        for mistake in recomputation.mistakes():
            off = stated - mistake.levels[rows]
            residuals = np.minimum(np.abs(off), np.abs(off - uncertainty))
            fits = residuals <= tolerance
            # Of many sources and modes, one fits a lone figure by chance: it must fit the others too.
            is_credible = mistake.is_general or fits.mean() >= _NEARLY_ALL
            if is_credible and (fits & ~agreeing).any() and (fits | ~agreeing).mean() >= _NEARLY_ALL:
                candidates.append(_Candidate(mistake, fits, residuals))
        return candidates


def _best(candidates: Sequence[_Candidate], row: int) -> str:
    def misfit(candidate: _Candidate) -> float:
        return float(candidate.residuals[candidate.fits].mean())

    fitting = [candidate for candidate in candidates if candidate.fits[row]]
    if not fitting:
        return ""
    most = max(candidate.fits.sum() for candidate in fitting)
    fitting = [candidate for candidate in fitting if candidate.fits.sum() == most]
    if general := [candidate for candidate in fitting if candidate.mistake.is_general]:
        fitting = general[:1]
    fitting.sort(key=misfit)
    # A figure with one decimal cannot tell causes apart that differ by less than its rounding.
    slack = _AS_GOOD if most >= _FEWEST_FOR_A_PATTERN else _FITS
    named = [c.mistake.words for c in fitting if misfit(c) <= misfit(fitting[0]) + slack][:_MOST_NAMED]
    support = f" Das erklärt {most} von {len(fitting[0].fits)} Angaben." if most > 1 else ""
    lead = "Wahrscheinliche Ursache" if len(named) == 1 else "Mögliche Ursachen"
    return f"{lead}: {' Oder: '.join(named)}{support}"


def _pattern(column: Sequence[Comparison]) -> str:
    differences = [c.difference for c in column if c.difference is not None]
    if len(differences) < _FEWEST_FOR_A_PATTERN:
        return ""
    if sum(not comparison.agrees for comparison in column) == 1:
        return (
            "Alle anderen Angaben stimmen. Das spricht für einen Übertragungsfehler oder für eine andere "
            "Lage oder Höhe dieses Immissionsorts."
        )
    if max(differences) - min(differences) <= 2 * _FITS:
        return (
            f"Alle Angaben weichen um etwa {number(abs(float(np.mean(differences))))} dB ab. Das spricht für "
            "einen anderen Zuschlag oder Schallleistungspegel bei allen Quellen."
        )
    return ""
