"""Building parts that a cadastre or OpenStreetMap draws over the building that they belong to."""

from dataclasses import replace

import shapely

from noiseapp.fileio.functions import ALOFT, PASSAGE, UNDERGROUND
from noiseapp.fileio.roofs import GRID
from noiseapp.fileio.solids import Block, without

SAME_HEIGHT = "Bauteil ohne eigene Höhe"
_INSIDE = 0.5


def with_parts_applied(blocks: list[Block]) -> list[Block]:
    """A part with a height of its own takes its place in the building, and a passage leaves a gap."""
    parts = [block for block in blocks if block.plan and (block.is_part or block.left_out == PASSAGE)]
    if not parts:
        return blocks
    others = {id(part) for part in parts}
    settled = [block for block in blocks if id(block) not in others]
    wholes = [index for index, block in enumerate(settled) if block.plan and not block.left_out]
    tree = shapely.STRtree([shapely.MultiPolygon(settled[index].plan) for index in wholes])
    lodgers: dict[int, list[int]] = {}
    # The highest last, since it is the one that shows where two overlap.
    for part in sorted(
        parts, key=lambda each: (each.left_out == PASSAGE, each.height or 3 * (each.storeys or 0))
    ):
        plan = shapely.union_all(part.plan, grid_size=GRID)
        shares = {wholes[i]: plan.intersection(tree.geometries[i].buffer(0)).area for i in tree.query(plan)}
        hosts = sorted((index for index in shares if shares[index] > 0), key=lambda index: -shares[index])
        is_inside = sum(shares.values()) > _INSIDE * plan.area
        if part.left_out == ALOFT and is_inside and (part.height or part.storeys):
            # A tower on a podium.
            part = replace(part, left_out=None)
        elif part.left_out is None and not (part.height or part.storeys):
            part = replace(part, left_out=SAME_HEIGHT)
        if part.left_out not in (UNDERGROUND, ALOFT, SAME_HEIGHT):
            for index in (each for host in hosts for each in (host, *lodgers.get(host, ()))):
                settled[index] = replace(without(settled[index], plan), is_part=True)
            if hosts and not part.left_out:
                host = settled[hosts[0]]
                part = replace(part, id=host.id, fields=host.fields, ground=part.ground or host.ground)
                lodgers.setdefault(hosts[0], []).append(len(settled))
        settled.append(part)
    # A building that its parts have used up is not missing.
    return [block for block in settled if block.plan or not block.is_part]
