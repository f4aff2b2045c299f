"""The user's own plans as the ground of a report's maps."""

import io
from collections.abc import Sequence

import numpy as np
from PIL import Image

from noiseapp.maps.basemaps import BaseMapPicture
from noiseapp.maps.models import Plan
from noiseapp.maps.plans import corners_in, plans_of
from noiseapp.projects.files import open_file
from noiseapp.projects.models import Project


def with_plans(
    below: BaseMapPicture | None, project: Project, crs: str, bounds: Sequence[float], size: tuple[int, int]
) -> BaseMapPicture | None:
    """`below` with the project's plans on it, or as it is where none reaches into `bounds`."""
    drawn = [
        (plan, layer)
        for plan in plans_of(project).filter(is_placed=True)
        if (layer := _layer(plan, project, crs, bounds, size))
    ]
    if not drawn:
        return below
    ground = Image.new("RGBA", size, "white")
    if below:
        with Image.open(io.BytesIO(below.image)) as image:
            ground = image.convert("RGBA").resize(size)
    for _, layer in drawn:
        ground.alpha_composite(layer)
    content = io.BytesIO()
    ground.convert("RGB").save(content, "JPEG", quality=90)
    credits = [f"Lageplan „{plan.name}“" for plan, _ in drawn] + ([below.attribution] if below else [])
    return BaseMapPicture(content.getvalue(), "; ".join(credits))


def _layer(
    plan: Plan, project: Project, crs: str, bounds: Sequence[float], size: tuple[int, int]
) -> Image.Image | None:
    west, south, east, north = bounds
    per_metre = np.array([size[0] / (east - west), -size[1] / (north - south)])
    origin, right, down = (np.array(corners_in(plan, crs)) - (west, north)) * per_metre
    corners = np.array([origin, right, down, right + down - origin])
    if (corners.max(axis=0) < 0).any() or (corners.min(axis=0) > size).any():
        return None
    with open_file(project.organisation_id, plan.sha256) as file, Image.open(file) as stored:
        # Sampling alone would lose a drawing's thin lines.
        picture = stored.convert("RGBA").reduce(
            max(1, int(stored.width / max(np.hypot(*(right - origin)), 1)))
        )
    to_plan = np.linalg.inv(
        np.column_stack([(right - origin) / picture.width, (down - origin) / picture.height])
    )
    matrix = np.column_stack([to_plan, -to_plan @ origin]).ravel().tolist()
    return picture.transform(size, Image.Transform.AFFINE, matrix, Image.Resampling.BICUBIC)
