"""The body of the report. A chapter that does not apply yields nothing."""
