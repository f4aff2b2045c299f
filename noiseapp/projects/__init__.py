"""Projects as database rows, and their snapshots."""
