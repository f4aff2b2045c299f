"""Stored calculations and their result pages."""
