"""Read windPRO DECIBEL printouts into a project with claims."""

from noiseapp.fileio.printout.reading import MAX_PRINTOUT_BYTES, Reading, is_pdf, read_printout

__all__ = ["MAX_PRINTOUT_BYTES", "Reading", "is_pdf", "read_printout"]
