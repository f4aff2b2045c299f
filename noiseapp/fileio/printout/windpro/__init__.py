"""windPRO's DECIBEL printouts."""

from noiseapp.fileio.printout.windpro.assembly import read_windpro

__all__ = ["read_windpro"]
