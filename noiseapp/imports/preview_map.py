"""The rows among the project's objects, for the preview's map: a wrong zone or digit shows at a glance."""

from itertools import islice
from typing import Any

from noiseapp.imports.planning import Plan

_LANDMARKS = ("turbines", "receivers", "sources", "buildings")
_MOST_SHOWN = 5_000


def map_data(plan: Plan) -> dict[str, Any] | None:
    reading = plan.reading
    if not reading.rows:
        return None
    rows = sorted(reading.rows, key=lambda row: row["id"] not in reading.doubtful_ids)[:_MOST_SHOWN]
    landmarks = (item for collection, item in plan.document.placed_objects() if collection in _LANDMARKS)
    return {
        "crs": reading.crs,
        "read": [
            {
                "id": row["id"],
                "points": row.get("footprint") or row.get("polygon") or [(row["x"], row["y"])],
                "role": row.get("role"),
                "isDoubtful": row["id"] in reading.doubtful_ids,
            }
            for row in rows
        ],
        "present": [{"id": item.id, "points": item.outline()} for item in islice(landmarks, _MOST_SHOWN)],
    }
