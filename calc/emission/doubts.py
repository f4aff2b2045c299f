"""Emission values that can be used but look like a mistake."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from calc.basics.german import number
from calc.basics.levels import energy_sum
from calc.geometry import shape
from calc.project import PERIODS, Geometry, Source
from calc.project.emissions import AnyEmission, InteriorLevel, PowerEmission, SoundPower
from calc.project.plausibility import doubts_about

SPECTRUM_TOLERANCE = 0.2
# A busy main road has about 85 dB(A) a metre, and an industrial estate 65 dB(A) a square metre.
PLAUSIBLE_PER_UNIT = {"metre": 85, "square_metre": 80}


class Doubt(NamedTuple):
    code: str
    message: str
    fact: str = ""
    """For a report, where `message` speaks to the author."""


def doubts(source: Source) -> list[Doubt]:
    emissions = filter(None, map(source.emission, PERIODS))
    return list(dict.fromkeys(doubt for e in emissions for doubt in emission_doubts(e, source.geometry)))


def emission_doubts(emission: AnyEmission, geometry: Geometry) -> Iterator[Doubt]:
    if not getattr(emission, "per", None):
        yield from (Doubt("value-implausible", text) for _, text in doubts_about("emissions", vars(emission)))
    if not isinstance(emission, SoundPower | InteriorLevel):
        return
    stated = emission.lwa if isinstance(emission, SoundPower) else emission.level
    level = float(energy_sum(emission.octaves)) if emission.octaves else stated
    if stated is not None and level is not None and round(abs(level - stated), 6) > SPECTRUM_TOLERANCE:
        yield Doubt(
            "spectrum-sum",
            f"Die Oktavpegel ergeben {number(level)} dB(A), angegeben sind {number(stated)} dB(A). "
            "Gerechnet wird mit den Oktavpegeln.",
        )
    if isinstance(emission, PowerEmission) and emission.per and level is not None:
        by_length = emission.per == "metre"
        size = shape.length(geometry) if by_length else shape.area(geometry)
        if level >= PLAUSIBLE_PER_UNIT[emission.per] and size > 1:
            unit, gain = "m" if by_length else "m²", 10 * math.log10(size)
            fact = (
                f"{number(level)} dB(A) je {unit} ergeben auf {number(size)} {unit} zusammen "
                f"{number(level + gain)} dB(A)."
            )
            advice = (
                f"Ist die Schallleistung der ganzen Quelle gemeint, wird um {number(gain)} dB zu laut "
                "gerechnet."
            )
            yield Doubt("per-unit-looks-total", f"{fact} {advice}", fact)
