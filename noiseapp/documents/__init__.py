"""Writing, issuing and exporting the Gutachten."""
