"""The workbench page: map beside tables, with live levels."""
