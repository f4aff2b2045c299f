"""Walls and berms in words and tables, for the conditions and the chapter on measures."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from calc.basics.german import number
from calc.geometry.mounting import stretches
from calc.geometry.shape import path_length
from calc.project import Barrier, Project
from calc.project.obstacles import LEAST_MASS
from calc.project.placed import XY
from reports.conditions.figures import at_least, minimum
from reports.document import Cell, Column, Table
from reports.text import bold, one_line, ref

HARD_WALL = 1.0
"""The reflection loss that any wall has, dB."""
_MOST_NAMED = 8


def barrier_name(barrier: Barrier) -> str:
    name = one_line(barrier.name or "")
    if name and name != barrier.id:
        return f"{name} ({barrier.id})"
    return f"{'Lärmschutzwall' if barrier.kind == 'berm' else 'Lärmschutzwand'} {barrier.id}"


def barrier_conditions(project: Project, barriers: Sequence[Barrier], scale: float) -> Iterator[str]:
    table = ref("permitted-barriers")
    if len(barriers) > _MOST_NAMED:
        yield (
            f"Die Schirme nach {table} müssen vor der Inbetriebnahme in der dort genannten Lage, Länge, Höhe "
            "und Ausführung stehen und erhalten bleiben, ohne Fugen und Öffnungen."
        )
    else:
        yield from (
            f"{bold(f'{barrier_name(b)}:')} {_duty(b, table)} {specification(b, scale)}" for b in barriers
        )
    for canopy in project.canopies:
        if canopy.reflection_loss > HARD_WALL:
            yield (
                f"{bold(f'Vordach {one_line(canopy.name or canopy.id)}:')} Die Unterseite muss "
                f"{_absorbing(canopy.reflection_loss)}."
            )


def _duty(barrier: Barrier, table: str) -> str:
    if barrier.role == "existing":
        return (
            f"Der Betrieb ist nur zulässig, solange der vorhandene Schirm in der Lage nach {table} erhalten "
            "bleibt oder gleichwertig ersetzt ist."
        )
    return f"Der Schirm ist vor der Inbetriebnahme in der Lage nach {table} zu errichten und zu erhalten."


def specification(barrier: Barrier, scale: float) -> str:
    parts = list(stretches(barrier))
    length = number(sum(path_length(part.line) for part in parts) / scale)
    heights = sorted({part.height or 0 for part in parts})
    if barrier.tops is not None:
        height = (
            f"Oberkante an den Eckpunkten mindestens auf {'; '.join(_metres(top) for top in barrier.tops)}"
        )
    elif len(heights) == 1:
        height = f"Höhe mindestens {_metres(heights[0])} {_above(barrier)}"
    else:
        height = (
            f"Höhe je nach Abschnitt mindestens {_metres(heights[0])} bis {_metres(heights[-1])} "
            f"{_above(barrier)}"
        )
    if barrier.kind == "berm":
        return f"Länge der Krone {length} m, {height}."
    build = (
        f"Länge {length} m, {height}. Die Wand muss geschlossen sein, ohne Fugen und ohne Spalt am Fuß, und "
        f"mindestens {minimum(barrier.mass or LEAST_MASS)} kg/m² wiegen."
    )
    loss = barrier.reflection_loss
    if isinstance(loss, tuple) and max(loss) > HARD_WALL:
        return (
            f"{build} Reflexionsverlust beidseitig mindestens {' / '.join(map(minimum, loss))} dB (63 Hz "
            "bis 8 kHz)."
        )
    if not isinstance(loss, tuple) and loss > HARD_WALL:
        return f"{build} Sie muss beidseitig {_absorbing(loss)}."
    return f"{build} Absorbieren muss sie nicht."


def _absorbing(loss: float) -> str:
    share = number(at_least(1 - 10 ** (-loss / 10), 2), 2)
    return f"absorbieren, mit mindestens {minimum(loss)} dB Reflexionsverlust (Absorptionsgrad {share})"


def _metres(height: float) -> str:
    rounded = at_least(height, 2)
    return f"{number(rounded, 1 if rounded == at_least(height) else 2)} m"


def _above(barrier: Barrier) -> str:
    if barrier.on:
        return f"über dem Dach des Gebäudes {barrier.on}"
    return "über Grund" if barrier.ground is None else f"über der Geländehöhe {_metres(barrier.ground)}"


def _place(point: XY) -> str:
    return " / ".join(map(number, point))


def barrier_table(barriers: Sequence[Barrier], scale: float, caption: str, key: str) -> Table:
    """A row for each straight segment."""
    columns = [Column(title) for title in ("Schirm", "Von (Ost / Nord)", "Bis (Ost / Nord)")]
    columns += [Column("Länge", "m", 1), Column("Höhe, mindestens")]
    columns += [Column("Masse", "kg/m²", 0), Column("Reflexionsverlust", "dB", 1)]
    rows: list[list[Cell]] = []
    for barrier in barriers:
        loss = barrier.reflection_loss
        build: list[Cell] = [
            at_least(barrier.mass or LEAST_MASS, 0),
            at_least(loss[3] if isinstance(loss, tuple) else loss),
        ]
        for part in stretches(barrier):
            for index, (start, end) in enumerate(pairwise(part.line)):
                height = f"{_metres(part.height or 0)} {_above(part)}"
                if part.tops:
                    height = f"Oberkante von {_metres(part.tops[index])} auf {_metres(part.tops[index + 1])}"
                if start != end:
                    place: list[Cell] = [_place(start), _place(end), math.dist(start, end) / scale]
                    rows.append(
                        [barrier.id, *place, height, *(["Wall", None] if part.kind == "berm" else build)]
                    )
    note = "Masse und Reflexionsverlust sind Mindestwerte; bei Oktavwerten steht hier der bei 500 Hz."
    return Table(columns, rows, caption, key=key, note=note, dense=True)
