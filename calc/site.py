"""A complete project placed in local ground metres, with every ground height known."""

from __future__ import annotations

import hashlib
import threading
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from calc.basics.errors import InputError, Problem, raise_if_any
from calc.basics.levels import Array
from calc.basics.memory import Memory
from calc.emission.elements import Element, all_sources
from calc.geometry.crs import scale_factor
from calc.geometry.frame import Frame
from calc.geometry.mounting import carriers, stretches
from calc.project import Barrier, Project, Receiver, Source, Turbine

if TYPE_CHECKING:
    from calc.terrain import Terrain

T = TypeVar("T")
_SURROUNDINGS = {"crs", "terrain", "buildings", "barriers", "canopies", "ground_zones", "foliage", "settings"}
_SCREENS_NOTHING: Any = {"buildings": {"__all__": {"radiation", "residential", "name"}}}
_BYTES_PER_BUILDING = 5000
_lasting: set[Callable[[Site], Any]] = set()


def of_surroundings(build: T) -> T:
    """Marks what is derived from `Site.surroundings` alone, and so outlasts an edit of anything else."""
    _lasting.add(build)  # type: ignore[arg-type]
    return build


@dataclass(frozen=True, eq=False)
class Points:
    """Hubs, receivers or map cells: local `xy` (n, 2), `ground` above sea level and `height` above it."""

    xy: Array
    ground: Array
    height: Array
    ids: tuple[str, ...] | None = None

    @property
    def z(self) -> Array:
        return self.ground + self.height

    def __len__(self) -> int:
        return len(self.xy)

    def one(self, row: int) -> Points:
        return self.some([row])

    def some(self, rows: list[int] | NDArray[np.intp]) -> Points:
        ids = self.ids and tuple(self.ids[row] for row in rows)
        return Points(self.xy[rows], self.ground[rows], self.height[rows], ids)


class Site:
    """What every calculation starts from. `base_dir` is the folder of the files that the project names."""

    def __init__(self, project: Project, base_dir: Path | None = None, memory: Memory | None = None) -> None:
        self.memory = memory
        self.postponed: set[str] | None = None
        """With a set here, close calls that are not in the memory are left open, and it gets their ids."""
        self._deriving = threading.RLock()
        self.project = project
        self.settings = project.settings
        self.base_dir = base_dir
        self.turbines: tuple[Turbine, ...] = tuple(t for t in project.turbines if t.role != "ignored")
        self.sources: tuple[Source, ...] = tuple(
            _on_its_building(s) for s in all_sources(project) if s.role != "ignored"
        )
        self._derived: dict[Callable[[Site], Any], Any] = {}
        raise_if_any([*_incomplete(self.turbines), *self._missing_grounds()])
        self.frame = self._centred_frame()

    @cached_property
    def terrain(self) -> Terrain | None:
        if self.project.terrain is None:
            return None
        from calc.terrain import load_terrain

        return load_terrain(self)

    @cached_property
    def hubs(self) -> Points:
        """The hubs of `turbines`, in their order."""
        return self.points_of("turbines", self.turbines, [t.hub_height or 0 for t in self.turbines])

    @cached_property
    def receivers(self) -> Points:
        receivers = self.project.receivers
        return self.points_of("receivers", receivers, [receiver.height for receiver in receivers])

    @cached_property
    def barriers(self) -> tuple[Barrier, ...]:
        """Walls and berms in stretches of one height. The ground of one on a roof is that roof."""
        roofs = {}
        for name, building in carriers(self.project).items():
            corners = self.frame.to_local(building.footprint)
            ground = self.ground_of("buildings", name, building.ground, corners).min()
            roofs[name] = float(ground) + building.height
        return tuple(
            part.model_copy(update={"ground": roofs[part.on]}) if part.on else part
            for barrier in self.project.barriers
            for part in stretches(barrier)
        )

    def derived(self, build: Callable[[Site], T]) -> T:
        """`build(self)`, computed once: for scenes and indexes that several steps share."""
        if build not in self._derived:
            with self._deriving:
                if build not in self._derived:
                    self._derived[build] = self._recalled(build)
        return self._derived[build]

    @cached_property
    def surroundings(self) -> Hashable:
        """Stands for all that lies between the sources and the receivers, and for the settings."""
        project = self.project
        text = project.model_dump_json(include=_SURROUNDINGS, exclude=_SCREENS_NOTHING)
        is_unverified = project.terrain is not None and project.terrain.file and not project.terrain.sha256
        # The scale changes a hair when the outermost source moves: by less than 0.0001 dB here.
        return hashlib.sha256(text.encode()).digest(), round(self.frame.scale, 5), is_unverified and object()

    def _recalled(self, build: Callable[[Site], T]) -> T:
        if self.memory is None or build not in _lasting:
            return build(self)
        key = build, self.surroundings, self.frame.origin, self.frame.scale
        if (known := self.memory.recall(key)) is None:
            known = build(self)
            self.memory.keep(key, known, _BYTES_PER_BUILDING * (len(self.project.buildings) + 1))
        return known

    def points_of(self, collection: str, items: Sequence[Turbine | Receiver], heights: ArrayLike) -> Points:
        xy = self.frame.to_local(np.reshape([(item.x, item.y) for item in items], (-1, 2)))
        ground = [self.ground_of(collection, i.id, i.ground, xy[n : n + 1])[0] for n, i in enumerate(items)]
        ids = tuple(item.id for item in items)
        return Points(xy, np.array(ground, dtype=float), np.asarray(heights, dtype=float), ids)

    def ground_of(self, collection: str, subject: str, given: float | None, xy: Array) -> Array:
        """The ground under the local points `xy` of one object: as given, else the terrain's, else flat."""
        if given is not None or self.terrain is None:
            return np.full(len(xy), given or 0.0)
        heights = self.terrain.heights(xy)
        if np.isnan(heights).any():
            message = (
                "Das Geländemodell hat an dieser Stelle keine Höhe. Erweitern Sie es oder geben Sie die "
                "Geländehöhe über NHN (ground) an."
            )
            raise InputError(Problem(message, collection, subject, "ground"))
        return heights

    def _missing_grounds(self) -> Iterator[Problem]:
        project = self.project
        grounds = [
            (collection, item.id, item.given_ground)
            for collection, item in project.placed_objects()
            if item.takes_ground and not item.is_ignored
        ]
        if project.terrain is None and any(ground is not None for _, _, ground in grounds):
            message = (
                "Die Geländehöhe über NHN (ground) fehlt. Andere Objekte haben eine, "
                "und es gibt kein Geländemodell."
            )
            for collection, subject, ground in grounds:
                if ground is None:
                    yield Problem(message, collection, subject, "ground")

    def _centred_frame(self) -> Frame:
        # Centred on the sources alone, so that adding a receiver changes no other level.
        points = [(t.x, t.y) for t in self.turbines] + [p for s in self.sources for p in s.geometry.points]
        points = points or [(receiver.x, receiver.y) for receiver in self.project.receivers]
        if not points:
            return Frame((0.0, 0.0), 1.0)
        x, y = ((np.min(points, axis=0) + np.max(points, axis=0)) / 2).tolist()
        return Frame((x, y), scale_factor(self.project.crs, x, y))


def _on_its_building(source: Source) -> Source:
    """Like a building's own elements, a source on its roof takes the building's ground from the terrain."""
    return Element.model_construct(**dict(source), building=source.on) if source.on else source


def _incomplete(turbines: Sequence[Turbine]) -> Iterator[Problem]:
    for turbine in turbines:
        gaps = {
            "type": ("der Anlagentyp", turbine.type is None),
            "hub_height": ("die Nabenhöhe", turbine.hub_height is None),
            "needs_mode": ("der Betriebsmodus", turbine.needs_mode),
        }
        missing = {field: words for field, (words, is_missing) in gaps.items() if is_missing}
        if missing:
            listed = ", ".join(f"{words} ({field})" for field, words in missing.items())
            message = f"Die Anlage ist unvollständig und zählt nicht als still. Es fehlt: {listed}."
            yield Problem(message, "turbines", turbine.id, next(iter(missing)))
