"""REST routes of projects and of the objects in them."""
