"""Importing and exporting tables and geodata in the browser."""
