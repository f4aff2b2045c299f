"""Coordinate reference systems, outlines and walls."""
