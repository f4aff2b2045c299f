"""Sources and buildings for tests of commercial sites."""

from tests.support import project


def box(west=0, south=0, east=40, north=20):
    """Anticlockwise from the south-west corner: as a footprint, wall 1 faces south and wall 2 east."""
    return [[west, south], [east, south], [east, north], [west, north]]


def building(id="Halle", footprint=None, height=10, **fields):
    return {"id": id, "footprint": footprint or box(), "height": height, **fields}


def hall(id="Halle", footprint=None, height=10, **radiation):
    """A building with 85 dB(A) inside by day, walls of 25 dB and a roof of 30 dB."""
    usual = {"day": {"level": 85}, "night": None, "wall_insulation": 25, "roof_insulation": 30}
    return building(id, footprint, height, radiation=usual | radiation)


def gate(id="Tor", **fields):
    return {"id": id, "wall": 1, "width": 4, "height": 5, "insulation": 15, **fields}


def source(kind="point", points=((0, 0),), day=None, height=1, top=None, **fields):
    geometry = {"kind": kind, "points": points, "height": height} | ({} if top is None else {"top": top})
    day = day or {"kind": "power", "lwa": 90}
    return {"id": "Q1", "role": "planned", "geometry": geometry, "day": day, "night": None, **fields}


def parsed(source):
    return project(sources=[source]).sources[0]
