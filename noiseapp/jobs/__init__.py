"""Background jobs. The database row is the truth; threads or Celery only carry its id."""
