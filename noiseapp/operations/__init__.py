"""Health, logs, backup and restore."""
