"""The REST routes for checks, submissions and reviews."""
