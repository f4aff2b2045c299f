"""The least height of a drawn barrier, segment by segment."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from calc.basics.errors import InputError, Problem
from calc.basics.german import number, plain
from calc.basics.levels import Progress
from calc.geometry.crs import scale_factor
from calc.planning.measures.trial import Proposal, Reserve, Tightest, Trials, last_that_passes, with_objects
from calc.project import Barrier, Project
from calc.project.base import Identifier, Model, Number
from calc.project.placed import XY

STEP = 0.1
"""Heights are whole multiples of it, m."""
MAX_SEGMENTS = 24
_SCAN = 10
_STRIDES = (16, 8, 4, 2, 1)
_LOWEST = 10
"""In steps. Nobody builds a lower wall, and diffraction would credit it with more than it does."""
Steps = tuple[int, ...]


class WallQuestion(Model):
    kind: Literal["wall"] = "wall"
    barrier: Identifier
    most_height: Annotated[Number, Field(ge=1, le=20)] = 8
    segment_length: Annotated[Number, Field(ge=2, le=10_000)] | None = None
    """Longer segments of the line are divided evenly, m."""
    reserve: Reserve = 0


def least_wall(
    project: Project, question: WallQuestion, base_dir: Path | None = None, progress: Progress | None = None
) -> Proposal:
    """First the least height for the whole line, then each segment as far below that as it can go."""
    drawn = next((barrier for barrier in project.barriers if barrier.id == question.barrier), None)
    if drawn is None:
        raise InputError(Problem("Ihn gibt es im Projekt nicht.", "barriers", question.barrier))
    line = _divided(drawn, question.segment_length)
    count, most = len(line) - 1, math.floor(round(question.most_height / STEP, 6))
    trials = Trials(project, base_dir, question.reserve, progress, 10 + 8 * count)

    @cache
    def trial(steps: Steps) -> Tightest:
        return trials.tightest(with_objects(project, barriers=[_built(drawn, line, steps)]))

    def passes(steps: Steps) -> bool:
        return trial(steps).margin > 0

    trials.give_up_houses(with_objects(project, barriers=[_built(drawn, line, (most,) * count)]))
    if passes((0,) * count):
        message = f"Alle Richtwerte und Spitzenpegel sind auch ohne den Schirm {drawn.id} eingehalten."
        off = drawn.model_copy(update={"enabled": False})
        details = [f"Am knappsten ist es dann an {trial((0,) * count).place}."]
        return Proposal(found=True, message=message, details=details, barriers=[off])
    # Upwards, since a higher wall also reflects more and may fail where a lower one passes.
    scanned = [*range(_LOWEST, most, _SCAN), most]
    enough = next((height for height in scanned if passes((height,) * count)), None)
    if enough is None:
        message = (
            f"Auch mit {plain(question.most_height)} m Höhe genügt der Schirm {drawn.id} nicht. Am "
            f"ungünstigsten bleibt {trial((most,) * count).place}. Verlängern Sie ihn, rücken Sie ihn näher "
            "an die Quelle, machen Sie ihn absorbierend oder mindern Sie die Quelle selbst."
        )
        return Proposal(found=False, message=message)
    failing = max((height for height in scanned if height < enough), default=_LOWEST - 1)
    even = last_that_passes(enough, failing, lambda height: passes((height,) * count))
    steps = (even,) * count
    for stride in _STRIDES if count > 1 else ():
        while True:
            before = steps
            for index in range(count):
                lower = steps[index] - stride
                candidate = (*steps[:index], lower if lower >= _LOWEST else 0, *steps[index + 1 :])
                steps = candidate if passes(candidate) else steps
            if steps == before:
                break
    scale = scale_factor(project.crs, *line[0])
    lengths = [math.dist(*ends) / scale for ends in pairwise(line)]
    return _proposal(_built(drawn, line, steps), lengths, steps, even, trial(steps))


def _divided(barrier: Barrier, longest: float | None) -> tuple[XY, ...]:
    line = [barrier.line[0]]
    for (x0, y0), (x1, y1) in pairwise(barrier.line):
        length = math.dist((x0, y0), (x1, y1))
        parts = math.ceil(length / longest - 0.01) if longest else 1
        shares = (part / parts for part in range(1, min(parts, MAX_SEGMENTS + 1)))
        line += [(round(x0 + s * (x1 - x0), 3), round(y0 + s * (y1 - y0), 3)) for s in shares]
        if length:
            line.append((x1, y1))
    if len(line) - 1 > MAX_SEGMENTS:
        message = (
            f"Er hätte mehr als {MAX_SEGMENTS} Abschnitte. Wählen Sie längere, oder teilen Sie den Schirm."
        )
        raise InputError(Problem(message, "barriers", barrier.id, "line"))
    return tuple(line)


def _built(drawn: Barrier, line: tuple[XY, ...], steps: Steps) -> Barrier:
    heights = tuple(round(step * STEP, 1) for step in steps)
    if len(set(heights)) == 1 and heights[0]:
        shape: dict[str, object] = {"height": heights[0], "heights": None}
    else:
        shape = {"line": line, "height": None, "heights": heights}
    return drawn.model_copy(update={"tops": None, "enabled": True, **shape})


def _proposal(
    wall: Barrier, lengths: Sequence[float], steps: Steps, even: int, tightest: Tightest
) -> Proposal:
    area = sum(length * step * STEP for length, step in zip(lengths, steps, strict=True))
    message = (
        f"Der Schirm {wall.id} braucht {number(max(steps) * STEP)} m Höhe und {number(area, 0)} m² Fläche."
    )
    details = []
    if wall.heights:
        details = [
            f"Abschnitt {index}, {number(length)} m lang: "
            f"{f'{number(step * STEP)} m' if step else 'entfällt'}"
            for index, (length, step) in enumerate(zip(lengths, steps, strict=True), start=1)
        ]
        details.append(
            f"Überall {number(even * STEP)} m hoch hätte er {number(sum(lengths) * even * STEP, 0)} m²."
        )
    details.append(f"Am knappsten ist es an {tightest.place}.")
    return Proposal(found=True, message=message, details=details, barriers=[wall])
