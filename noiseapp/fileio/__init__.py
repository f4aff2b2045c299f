"""Readers and writers of the files that users bring. Nothing here needs Django."""
