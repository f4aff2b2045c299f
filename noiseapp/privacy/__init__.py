"""Erasing, retention periods, what is stored about whom, the audit pages and the legal pages."""
