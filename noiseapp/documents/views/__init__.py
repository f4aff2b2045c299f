"""Pages for writing, exporting and issuing a report, and for moving whole projects."""
