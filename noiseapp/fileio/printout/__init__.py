"""Read someone else's report into a project with claims: printouts, lists and tables, also scanned."""

from noiseapp.fileio.printout.pages import MAX_PRINTOUT_BYTES, is_pdf
from noiseapp.fileio.printout.reading import Reading, read_printout

__all__ = ["MAX_PRINTOUT_BYTES", "Reading", "is_pdf", "read_printout"]
