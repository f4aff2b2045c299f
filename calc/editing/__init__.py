"""Work on whole projects: what changed between two, and conversion to other coordinates."""
