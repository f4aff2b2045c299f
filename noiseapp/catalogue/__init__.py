"""Turbine types, built in and an organisation's own."""
