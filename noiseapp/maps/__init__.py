"""Terrain, base maps, plans and noise maps."""
