"""Sizes past which an import is refused. Each is far above real use."""

MAX_FILE_BYTES = 256 * 1024**2
"""A file, or all that an archive unpacks to."""
MAX_TABLE_BYTES = 32 * 1024**2
MAX_ROWS = 50_000
"""Rows of a table or features of a layer. The register holds about 40,000 turbines."""
MAX_COLUMNS = 300
MAX_CELLS = 4_000_000
MAX_SHEETS = 100
MAX_BUILDINGS = 200_000
MAX_PROBLEMS = 200
WORKBOOK_SECONDS = 60
WORKBOOK_MEMORY = 1024**3
MAX_XML_DEPTH = 64
MAX_XML_ELEMENTS = 2_000_000
"""Held in memory at one time."""
MAX_DXF_BYTES = 64 * 1024**2
