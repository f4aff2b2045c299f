"""The tables in a report's own text: receivers, turbines, sound data and results."""

from noiseapp.fileio.printout.report_tables.assembly import read_tables

__all__ = ["read_tables"]
