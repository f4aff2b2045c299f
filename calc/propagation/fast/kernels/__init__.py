"""Compiled loops that take one ray at a time from its geometry to its energy."""
