"""Blocks, from whatever format, as buildings of the project file."""

from collections import Counter, defaultdict
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np
import shapely

from calc.basics.german import plain
from calc.basics.levels import Array
from noiseapp.fileio.building_parts import with_parts_applied
from noiseapp.fileio.functions import GONE
from noiseapp.fileio.placement import lies_in_germany, place, within_radius
from noiseapp.fileio.reading import ROOF_NAMES, Options, Reading, listed
from noiseapp.fileio.row_checks import check_rows, refuse_if_mostly_bad
from noiseapp.fileio.solids import Block, repaired

Piece = tuple[Block, list[Array]]
"""One area of a block: its outline and its courtyards."""
_FEW = 0.02


class Buildings:
    def __init__(self, options: Options, reading: Reading) -> None:
        self._options, self._reading = options, reading
        self._pieces: list[Piece] = []

    def add(self, blocks: list[Block], declared: str | None) -> None:
        """`declared` is the system of these blocks, if their file names one."""
        reading = self._reading
        for block in blocks:
            if not block.plan:
                reading.lose(block.place, "Der Umriss umschließt keine Fläche.")
        # Parts are cut out in metres, and before the radius could part them from their building.
        blocks = with_parts_applied(
            self._placed(self._without_strays([b for b in blocks if b.plan]), declared)
        )
        pieces = [(block, _rings(polygon)) for block in blocks for polygon in block.plan]
        inside = within_radius(
            np.array([rings[0].mean(axis=0) for _, rings in pieces]), self._options, reading
        )
        self._pieces += compress(pieces, inside)

    def finish(self) -> None:
        """Fill the reading's rows, one for each separate area."""
        reading, options = self._reading, self._options
        kept = self._with_heights(self._obstacles())
        taken, places = Counter[str](), {}
        for block, (footprint, *courtyards) in kept:
            id = block.id[:90]
            while taken[id]:
                taken[block.id[:90]] += 1
                id = f"{block.id[:90]}-{taken[block.id[:90]]}"
            taken[id] += 1
            places[id] = block.place
            row: dict[str, Any] = {
                "id": id,
                "footprint": footprint.tolist(),
                "courtyards": [ring.tolist() for ring in courtyards] or None,
                "ground": block.ground,
                "height": block.height
                or round((block.storeys or 0) * options.storey_height, 3)
                or options.height,
                **block.fields,
            }
            reading.rows.append({key: value for key, value in row.items() if value is not None})
            if block.id in reading.invented_ids:
                reading.invented_ids.add(id)
            if block.is_repaired:
                reading.doubt(f"{block.place}: Der Umriss überschnitt sich selbst und wurde repariert.", id)
        if any(block.is_pitched for block, _ in kept):
            reading.note(
                f"Geneigte Dächer wurden zu flachen; als Höhe gilt die {ROOF_NAMES[options.roof]} (--roof)."
            )
        if len(kept) > len({block.id for block, _ in kept}):
            reading.note(
                "Gebäudeteile mit eigener Höhe oder Fläche sind eigene Gebäude mit angehängter Nummer."
            )
        if reading.problems:
            return
        check_rows(reading, places)
        refuse_if_mostly_bad(reading, [])
        if not (reading.rows or reading.problems or reading.skipped):
            reading.note("Die Datei enthält keine Gebäude.")

    def _without_strays(self, blocks: list[Block]) -> list[Block]:
        """Such as a legend at the drawing's origin."""
        is_german = [lies_in_germany(*block.plan[0].bounds[:2]) for block in blocks]
        if 2 * sum(is_german) <= len(blocks) or all(block.plan[0].bounds[1] < 180 for block in blocks):
            return blocks
        for block, fits in zip(blocks, is_german, strict=True):
            if not fits:
                self._reading.lose(block.place, "Die Koordinaten passen nicht zu den übrigen.")
        return list(compress(blocks, is_german))

    def _placed(self, blocks: list[Block], declared: str | None) -> list[Block]:
        plans = [np.array(shapely.force_2d(block.plan)) for block in blocks]
        points = [shapely.get_coordinates(plan) for plan in plans]
        moved = place(points, [""] * len(blocks), declared, self._options, self._reading)
        self._options = replace(self._options, crs=self._reading.crs)
        return [
            replace(block, plan=repaired(shapely.set_coordinates(plan, xy)))
            for block, plan, xy in zip(blocks, plans, moved, strict=True)
        ]

    def _obstacles(self) -> list[Piece]:
        kept, left_out = [], defaultdict(list)
        for block, rings in self._pieces:
            if reason := block.left_out or (
                "Überdachung" if block.is_canopy and self._options.skip_canopies else None
            ):
                left_out[reason].append(block.id)
            else:
                kept.append((block, rings))
        for reason, ids in left_out.items():
            self._reading.skip(
                f"{len(ids)} × {reason}: {listed(dict.fromkeys(ids))}",
                "ohne Wirkung auf den Schall",
                len(ids),
            )
        if GONE in left_out:
            self._reading.doubt(f"Nicht übernommen, weil {GONE}: {listed(left_out[GONE])}.")
        if canopies := [block.id for block, _ in kept if block.is_canopy]:
            text = (
                "Überdachungen schirmen hier ab wie geschlossene Gebäude (--skip-canopies): "
                f"{listed(canopies)}."
            )
            self._reading.doubt(text, *canopies)
        return kept

    def _with_heights(self, pieces: list[Piece]) -> list[Piece]:
        reading, options = self._reading, self._options
        if counted := sum(bool(block.storeys and not block.height) for block, _ in pieces):
            reading.doubt(
                f"Bei {counted} von {len(pieces)} Gebäuden fehlt die Höhe. Sie ist aus der Zahl der "
                "Geschosse "
                f"geschätzt, mit {plain(options.storey_height)} m je Geschoss und ohne Dach "
                "(--storey-height)."
            )
        flat = list(dict.fromkeys(block.place for block, _ in pieces if not (block.height or block.storeys)))
        if flat and options.height is not None:
            reading.doubt(f"Für {len(flat)} Gebäude ohne eigene Höhe gelten {plain(options.height)} m.")
        elif (
            flat and len(flat) <= max(1, _FEW * len(pieces)) and any(b.height or b.storeys for b, _ in pieces)
        ):
            for where in flat:
                reading.lose(where, "Die Höhe fehlt; Sie können eine vorgeben (--height).")
            return [(block, rings) for block, rings in pieces if block.height or block.storeys]
        elif flat and not reading.asked_columns:
            reading.ask(
                f"Die Geometrie ist flach, und die Höhe fehlt: {listed(flat, 3)}. Wie hoch sind diese "
                "Gebäude? In "
                "DXF gilt sonst die Objekthöhe der Polylinie.",
                "--height METER",
            )
        reading.lacks_heights = bool(flat)
        return pieces


def _rings(polygon: shapely.Polygon) -> list[Array]:
    return [shapely.get_coordinates(ring)[:-1] for ring in (polygon.exterior, *polygon.interiors)]
