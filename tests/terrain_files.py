"""One sloping plane near Stralendorf, written in the formats that terrain comes in."""

import io
import zipfile

import numpy as np
from rasterio import Affine, MemoryFile

from tests.support import project_data, receiver, turbine

WEST, SOUTH, CELL, COLUMNS, ROWS = 255_000, 5_940_000, 25, 40, 32
CRS = "EPSG:25833"


def plane(x, y):
    return 50 + 0.02 * (x - WEST) + 0.04 * (y - SOUTH)


def centres(west=WEST):
    """x and y (row, column), from the north."""
    return np.meshgrid(west + (np.arange(COLUMNS) + 0.5) * CELL, SOUTH + (np.arange(ROWS)[::-1] + 0.5) * CELL)


def heights(west=WEST):
    return plane(*centres(west))


def esri(values=None, header=None, west=WEST):
    values = heights(west) if values is None else values
    header = header or f"xllcorner {west}\nyllcorner {SOUTH}\ncellsize {CELL}\n"
    rows = "".join(" ".join(f"{value:.3f}" for value in row) + "\n" for row in values)
    return f"ncols {values.shape[1]}\nnrows {values.shape[0]}\n{header}{rows}"


def xyz(line="{x:.2f} {y:.2f} {z:.3f}", west=WEST, prefix=0):
    points = zip(*(axis.ravel() for axis in (*centres(west), heights(west))), strict=True)
    return "".join(line.format(x=x + prefix * 1e6, y=y, z=z) + "\n" for x, y, z in points)


def geotiff(values=None, transform=None, crs=CRS, colours=None, **options):
    bands = np.array(heights() if values is None else values, ndmin=3)
    transform = transform or Affine(CELL, 0, WEST, 0, -CELL, SOUTH + ROWS * CELL)
    layout = dict(zip(("count", "height", "width"), bands.shape, strict=True))
    with MemoryFile() as file:
        with file.open("GTiff", dtype=bands.dtype, crs=crs, transform=transform, **layout, **options) as out:
            out.write(bands)
            if colours:
                out.write_colormap(1, colours)
        return file.read()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, member in members.items():
            archive.writestr(name, member)
    return content.getvalue()


def site_data(**content):
    """A turbine and a receiver on the plane, neither with a ground height."""
    objects = {
        "turbines": [turbine(x=WEST + 100, y=SOUTH + 100)],
        "receivers": [receiver(x=WEST + 900, y=SOUTH + 700)],
    }
    return project_data(**{"crs": CRS, **objects, **content})
