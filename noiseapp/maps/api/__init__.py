"""REST routes for noise maps, terrain, plans and base maps."""
