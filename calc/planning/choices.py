"""The night modes that each planned turbine may take, and what each choice does at the receivers."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from calc.assessment.doubts.emission import is_state_of_the_art
from calc.basics.errors import InputError, Problem
from calc.basics.levels import Array, to_energy, to_level
from calc.emission.turbines import UPPER_90_PERCENT, turbine_power
from calc.planning.ceilings import CAPPED_LOADS, ceilings, margins
from calc.planning.options import Options
from calc.project import ROLES_OF_LOAD, Mode, Project, Receiver, Turbine
from calc.propagation.loads import Propagation, sum_load
from calc.site import Points, Site

Picks = NDArray[np.intp]
"""For each free turbine, the index of its choice."""


@dataclass(frozen=True)
class Choice:
    turbine: Turbine
    mode: Mode | None


def allowed_choices(project: Project, options: Options) -> list[Choice]:
    """The choices of every planned turbine that is not locked, turbine by turbine. A tonal mode is none."""
    choices = []
    for turbine in project.turbines:
        if turbine.role != "planned" or turbine.id in options.locked:
            continue
        modes = filter(is_state_of_the_art, project.turbine_type(turbine.type).modes)
        own = [
            Choice(turbine, mode) for mode in modes if (turbine.type, mode.id) not in options.excluded_modes
        ]
        own += [Choice(turbine, None)] if options.allow_shutdown else []
        if not own:
            raise InputError(
                Problem("Alle Modi ihres Typs sind ausgeschlossen oder tonhaltig.", "turbines", turbine.id)
            )
        choices += own
    if not choices:
        raise InputError(
            "Das Projekt hat keine geplante Windenergieanlage, deren Nachtmodus frei wählbar ist."
        )
    return choices


@dataclass(frozen=True, eq=False)
class Programme:
    """The optimisation in arrays. A row is where a receiver is assessed; the loads are CAPPED_LOADS."""

    owner: NDArray[np.intp]
    """(choice): the free turbine that it belongs to."""
    value: Array
    """(choice)"""
    sigma: Array
    """(choice, group): the choice's σ in its own uncertainty group, else 0."""
    receiver: NDArray[np.intp]
    """(row)"""
    energy: Array
    """(row, choice)"""
    fixed_energy: Array
    """(row, load): of all that is not chosen."""
    fixed_spread: Array
    """(row, load, group)"""
    ceiling: Array
    """(row, way, load)"""

    def sums(self, picks: Picks) -> tuple[Array, Array]:
        """The energy (row, load) and the spreads (row, load, group) under a plan."""
        energy = self.energy[:, picks]
        spread = self.fixed_spread + (energy @ self.sigma[picks])[:, None]
        return self.fixed_energy + energy.sum(axis=1)[:, None], spread

    def margins(self, picks: Picks) -> Array:
        """dB to spare at each row; the plan is acceptable if all are positive."""
        levels = rated_levels(*self.sums(picks))
        return margins(self.ceiling, levels[..., 0], levels[..., 1])

    def only(self, receivers: Sequence[int]) -> Programme:
        return replace(self, ceiling=np.where(self._rows_of(receivers), self.ceiling, np.inf))

    def raised(self, receivers: Sequence[int], decibels: float) -> Programme:
        return replace(self, ceiling=self.ceiling + decibels * self._rows_of(receivers))

    def _rows_of(self, receivers: Sequence[int]) -> NDArray[np.bool_]:
        return np.isin(self.receiver, receivers)[:, None, None]


def rated_levels(energy: Array, spread: Array) -> Array:
    """Level plus uncertainty, as in `LoadLevels`, with the groups as the spread's last axis."""
    return to_level(energy) + UPPER_90_PERCENT * np.linalg.norm(spread, axis=-1) / np.maximum(energy, 1e-300)


def build_programme(
    site: Site,
    choices: Sequence[Choice],
    values: Sequence[float],
    rows: Sequence[Receiver],
    points: Points,
    options: Options,
) -> Programme:
    """`rows` names the receiver of each of the `points`."""
    free = {choice.turbine.id for choice in choices}
    turbines, *others = Propagation(site, points, exact=True).contributions("night")
    kept = [None if t.id in free else power for t, power in zip(site.turbines, turbines.powers, strict=True)]
    parts = [replace(turbines, powers=kept), *others]
    no_rest_periods = np.zeros(len(points), dtype=bool)
    fixed = [sum_load(parts, ROLES_OF_LOAD[load], no_rest_periods) for load in CAPPED_LOADS]
    has_existing = (sum_load(parts, ROLES_OF_LOAD["existing"], no_rest_periods).energy > 0).tolist()

    powers = [turbine_power(c.turbine, c.mode, "night", site.settings) if c.mode else None for c in choices]
    groups = list(dict.fromkeys([*fixed[0].spreads, *(p.group for p in powers if p and p.sigma)]))
    columns = {turbine.id: column for column, turbine in enumerate(site.turbines)}
    energy, sigma = np.zeros((len(points), len(choices))), np.zeros((len(choices), len(groups)))
    for index, (choice, power) in enumerate(zip(choices, powers, strict=True)):
        if power is not None:
            energy[:, index] = to_energy(
                power.bands + turbines.transfer.gain[:, columns[choice.turbine.id]]
            ).sum(1)
            sigma[index] = [power.sigma if group == power.group else 0.0 for group in groups]
    fixed_spread = np.zeros((len(points), len(fixed), len(groups)))
    for position, load in enumerate(fixed):
        for group, spread in load.spreads.items():
            fixed_spread[:, position, groups.index(group)] = spread

    positions = {receiver.id: position for position, receiver in enumerate(site.project.receivers)}
    return Programme(
        owner=np.unique([columns[choice.turbine.id] for choice in choices], return_inverse=True)[1],
        value=np.array(values, dtype=float),
        sigma=sigma,
        receiver=np.array([positions[receiver.id] for receiver in rows]),
        energy=energy,
        fixed_energy=np.column_stack([load.energy for load in fixed]),
        fixed_spread=fixed_spread,
        ceiling=ceilings(rows, has_existing, "night", site.settings, options),
    )
