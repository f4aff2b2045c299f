"""The Gutachten: a project and its result as a report that an expert signs."""

from reports.gutachten.writing import write_report

__all__ = ["write_report"]
