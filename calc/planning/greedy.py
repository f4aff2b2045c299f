"""Plans by single steps, as other tools find them. The exact search falls back on them when time runs out."""

import numpy as np

from calc.basics.levels import Array
from calc.planning.ceilings import margins
from calc.planning.choices import Picks, Programme, rated_levels


def most_valuable(programme: Programme) -> Picks:
    order = np.lexsort((programme.energy.sum(axis=0), -programme.value, programme.owner))
    return order[np.unique(programme.owner[order], return_index=True)[1]]


def greedy_plan(programme: Programme, start: Picks | None = None) -> Picks | None:
    """Turn down what removes the most excess for the least loss, then turn up what still fits."""
    picks = (most_valuable(programme) if start is None else start).copy()
    while (excess := _excess(programme.margins(picks))) > 0:
        relief = excess - _excess(_margins_after_each_switch(programme, picks))
        loss = programme.value[picks[programme.owner]] - programme.value
        merit = np.where(relief > 1e-9, relief / np.maximum(loss, 1e-9), 0)
        if not merit.any():
            return None
        picks[programme.owner[merit.argmax()]] = merit.argmax()
    return polished(programme, picks)


def polished(programme: Programme, picks: Picks) -> Picks:
    """An acceptable plan after every single switch that gains value, or is quieter at the same value."""
    picks = picks.copy()
    loudness = programme.energy.sum(axis=0)
    while True:
        current = picks[programme.owner]
        gain = programme.value - programme.value[current]
        better = (gain > 0) | ((gain == 0) & (loudness < loudness[current]))
        better &= _excess(_margins_after_each_switch(programme, picks)) == 0
        if not better.any():
            return picks
        best = np.where(better, gain, -1).argmax()
        picks[programme.owner[best]] = best


def _excess(margin: Array) -> Array:
    return np.maximum(1e-9 - margin, 0).sum(axis=-1)


def _margins_after_each_switch(programme: Programme, picks: Picks) -> Array:
    """Axes (choice, row)."""
    energy, spread = programme.sums(picks)
    replaced = picks[programme.owner]
    new, old = programme.energy.T[..., None], programme.energy.T[replaced, :, None]
    # ‖spread + new σ − old σ′‖², multiplied out, which needs no axis of groups.
    sigma, old_sigma = programme.sigma, programme.sigma[replaced]
    along = np.einsum("rlg,cg->crl", spread, sigma, optimize=True)

    def dot(first: Array, second: Array) -> Array:
        return (first * second).sum(axis=-1)[:, None, None]

    change = (
        new**2 * dot(sigma, sigma)
        - 2 * new * old * dot(sigma, old_sigma)
        + old**2 * dot(old_sigma, old_sigma)
    )
    squared = (spread**2).sum(axis=-1) + 2 * (new * along - old * along[replaced]) + change
    after = energy + new - old
    # What is left of a difference that should be nothing is rounding noise.
    audible = after > 1e-12 * energy
    levels = rated_levels(after * audible, np.sqrt(np.maximum(squared, 0) * audible)[..., None])
    return margins(programme.ceiling, levels[..., 0], levels[..., 1])
