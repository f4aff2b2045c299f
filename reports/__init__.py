"""Snapshot and result to documents and figures."""
