"""The verdicts of `calc.assessment` as ceilings on unrounded levels, which hold under both roundings."""

import math
from collections.abc import Sequence

import numpy as np

from calc.assessment import ALLOWANCE, IRRELEVANCE_MARGIN, exceeded_from, receiver_limit
from calc.assessment.grounds import Law
from calc.basics.levels import Array
from calc.planning.options import Rules
from calc.project import Load, Period, Receiver, Settings

CAPPED_LOADS: tuple[Load, Load] = ("total", "additional")
_ROUNDING_NOISE = 1e-8
_FREE, _BARRED = math.inf, -math.inf


def ceilings(
    receivers: Sequence[Receiver],
    has_existing: Sequence[bool],
    period: Period,
    settings: Settings,
    rules: Rules,
) -> Array:
    """Axes (receiver, way, load). The ways are: comply, use the allowance, be irrelevant.

    A receiver is protected if, in one way, both `CAPPED_LOADS` stay below their ceiling.
    """
    rows = []
    has_exceptions = Law(settings, has_plan=True, is_repowering=False).has_exceptions
    for receiver, existing in zip(receivers, has_existing, strict=True):
        # Rounding twice is the stricter way.
        top = exceeded_from(receiver_limit(receiver, period, settings), "twice")
        top -= _ROUNDING_NOISE + rules.reserve
        irrelevant = has_exceptions and receiver.id in rules.irrelevance
        tolerated = has_exceptions and existing and receiver.id in rules.allowance
        rows.append(
            [
                (top, _FREE),
                (top + ALLOWANCE, top) if tolerated else (_BARRED, _BARRED),
                (_FREE, top - IRRELEVANCE_MARGIN) if irrelevant else (_BARRED, _BARRED),
            ]
        )
    return np.array(rows, dtype=float)


def margins(ceiling: Array, total: Array, additional: Array) -> Array:
    """How many dB each receiver has to spare in its best way. The levels' last axis is the receiver."""
    # Silence becomes a very low level, so that it can be subtracted from an infinite ceiling.
    levels = np.maximum(np.stack([total, additional], axis=-1), -1000)
    return (ceiling - levels[..., None, :]).min(axis=-1).max(axis=-1)
