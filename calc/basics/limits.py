"""Sizes past which a project is refused. Each is far above real use."""

MAX_PROJECT_BYTES = 64 * 1024 * 1024
MAX_JSON_DEPTH = 16
MAX_OBJECTS = {
    "turbine_types": 500,
    "turbines": 2_000,
    "receivers": 2_000,
    "sources": 5_000,
    "buildings": 50_000,
    "barriers": 5_000,
    "canopies": 500,
    "ground_zones": 5_000,
    "foliage": 5_000,
    "public_roads": 500,
    "path_profiles": 250_000,
    "claims": 20_000,
    "attachments": 500,
}
MAX_MODES = 200
MAX_ANSWERS = 10_000
MAX_VERTICES = 5_000
MAX_TERRAIN_POINTS = 500_000
MAX_SOURCE_RECEIVER_PAIRS = 250_000
