"""Checks, submissions to an authority and their review."""
